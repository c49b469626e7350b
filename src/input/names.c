#include "input/names.h"

#include <hdf5_hl.h>
#include <string.h>
#include <strings.h>

static const char *const known_names[][2] = {{"x1", "x"}, {"x2", "y"}, {"x3", "z"}, {"t", "time"}};

static int meaning_of(const char *name) {
  for (int m = 0; m < KGS_COUNT(known_names); m++)
    if (strcasecmp(name, known_names[m][0]) == 0 || strcasecmp(name, known_names[m][1]) == 0)
      return m;
  return *name ? KGS_OTHER_AXIS : KGS_UNNAMED_AXIS;
}

/* An axis may have three names. The first one that means something counts, or else the first. */
static void offer(KgsFileAxis *axis, const char *name) {
  if (axis->meaning < KGS_OTHER_AXIS || meaning_of(name) >= axis->meaning) return;
  axis->name = kgs_show_excerpt(name);
  axis->meaning = meaning_of(name);
}

static herr_t take_scale(hid_t dataset, unsigned index, hid_t scale, void *data) {
  (void)dataset, (void)index;
  KgsFileAxis *axis = data;
  H5Iget_name(scale, axis->scale.text, sizeof axis->scale.text);
  const char *slash = strrchr(axis->scale.text, '/');
  offer(axis, slash ? slash + 1 : "");
  offer(axis, kgs_attribute_text(scale, "NAME").text);
  return 1;
}

/* A netCDF variable z with an axis z can have no scales attached. It lists their numbers. */
static void take_numbered_scale(hid_t file, hid_t dataset, KgsFileAxis *axis) {
  double numbers[H5S_MAX_RANK], number;
  int count = kgs_attribute_numbers(dataset, "_Netcdf4Coordinates", numbers, H5S_MAX_RANK);
  for (int n = 0; n < 2 * KGS_COUNT(known_names) && axis->index < count; n++) {
    hid_t scale = H5Dopen2(file, known_names[n / 2][n % 2], H5P_DEFAULT);
    if (kgs_h5_get_reals(scale, "_Netcdf4Dimid", &number, 1) && number == numbers[axis->index] &&
        H5DSis_scale(scale) > 0)
      take_scale(dataset, 0, scale, axis);
    kgs_h5_close(scale);
  }
}

KgsFileAxis kgs_name_axis(hid_t file, const char *name, int index, int64_t points) {
  KgsFileAxis axis = {.meaning = KGS_UNNAMED_AXIS, .index = index, .points = points};
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  KgsLabel label = {""};
  H5DSget_label(dataset, (unsigned)index, label.text, sizeof label.text);
  offer(&axis, label.text);
  if (H5DSget_num_scales(dataset, (unsigned)index) > 0)
    H5DSiterate_scales(dataset, (unsigned)index, NULL, take_scale, &axis);
  else
    take_numbered_scale(file, dataset, &axis);
  kgs_h5_close(dataset);
  return axis;
}
