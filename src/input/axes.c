#include "input/axes.h"

#include <hdf5_hl.h>
#include <inttypes.h>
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
static void take_numbered_scale(hid_t dataset, KgsFileAxis *axis) {
  double numbers[H5S_MAX_RANK], number;
  int count = kgs_attribute_numbers(dataset, "_Netcdf4Coordinates", numbers, H5S_MAX_RANK);
  for (int n = 0; n < 2 * KGS_COUNT(known_names) && axis->index < count; n++) {
    hid_t scale = H5Dopen2(dataset, kgs_label("/%s", known_names[n / 2][n % 2]).text, H5P_DEFAULT);
    if (kgs_h5_get_reals(scale, "_Netcdf4Dimid", &number, 1) && number == numbers[axis->index] &&
        H5DSis_scale(scale) > 0)
      take_scale(dataset, 0, scale, axis);
    kgs_h5_close(scale);
  }
}

static KgsFileAxis name_axis(hid_t file, const char *name, int index, int64_t points) {
  KgsFileAxis axis = {
      .meaning = KGS_UNNAMED_AXIS, .scale_of = name, .index = index, .points = points};
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  KgsLabel label = {""};
  H5DSget_label(dataset, (unsigned)index, label.text, sizeof label.text);
  offer(&axis, label.text);
  if (H5DSget_num_scales(dataset, (unsigned)index) > 0)
    H5DSiterate_scales(dataset, (unsigned)index, NULL, take_scale, &axis);
  else
    take_numbered_scale(dataset, &axis);
  kgs_h5_close(dataset);
  return axis;
}

/* "z has the axes (x2, x1)", in the dataset's order. */
static KgsPath show_axes(const KgsFileAxes *axes) {
  KgsPath list = {""};
  for (int index = 0; index < H5S_MAX_RANK; index++)
    for (const KgsFileAxis *axis = axes->of; axis < axes->of + axes->count; axis++)
      if (axis->index == index)
        list = kgs_path("%s%s%s", list.text, list.text[0] ? ", " : "",
                        axis->name.text[0] ? axis->name.text : "unnamed");
  return kgs_path("%s has the axes (%s)", axes->dataset, list.text);
}

static void swap(KgsFileAxes *axes, int a, int b) {
  KgsFileAxis kept = axes->of[a];
  axes->of[a] = axes->of[b];
  axes->of[b] = kept;
}

static bool same_name(const KgsFileAxis *a, const KgsFileAxis *b) {
  return strcmp(a->name.text, b->name.text) == 0;
}

static int count_of(const KgsFileAxes *axes, int meaning) {
  int count = 0;
  for (int a = 0; a < axes->count; a++) count += axes->of[a].meaning == meaning;
  return count;
}

bool kgs_has_names(const KgsFileAxes *axes) {
  return count_of(axes, KGS_UNNAMED_AXIS) < axes->count;
}

/* Names that mean an axis must fix the whole order, or agree with the order of the indices. */
static KgsStatus sort_by_name(KgsFileAxes *axes) {
  int other = count_of(axes, KGS_OTHER_AXIS), unnamed = count_of(axes, KGS_UNNAMED_AXIS);
  if (other + unnamed == axes->count) return KGS_OK;
  bool clear = other == 0;
  for (int a = 0; a < axes->count; a++) {
    const KgsFileAxis *axis = &axes->of[a];
    if (unnamed > 0) clear = clear && (axis->meaning == a || axis->meaning == KGS_UNNAMED_AXIS);
    for (int b = 0; b < a; b++)
      clear = clear && (axes->of[b].meaning != axis->meaning || same_name(&axes->of[b], axis));
    for (int b = a; b > 0 && !unnamed && axes->of[b].meaning < axes->of[b - 1].meaning; b--)
      swap(axes, b, b - 1);
  }
  return clear ? KGS_OK
               : KGS_REFUSE("%s, which leaves their meaning in doubt; name those of space x1, x2, "
                            "x3 or x, y, z, and pick one index of any other",
                            show_axes(axes).text);
}

static KgsStatus add_axis(KgsFileAxes *axes, const KgsFileAxis *axis, bool is_snapshot) {
  bool is_time = axis->meaning == KGS_TIME_AXIS;
  if (axis->points == 0) return KGS_REFUSE("%s is empty", axes->dataset);
  if (axis->points == 1 && (!is_snapshot || is_time || axis->meaning == KGS_OTHER_AXIS))
    return KGS_OK;
  if (is_time)
    return KGS_REFUSE("%s holds %" PRId64 " times; pick a time before saving, as in .isel(%s=-1)",
                      axes->dataset, axis->points, axis->name.text);
  if (axes->count == 3) return KGS_REFUSE("%s has more than three axes", axes->dataset);
  axes->of[axes->count++] = *axis;
  return KGS_OK;
}

KgsStatus kgs_find_axes(hid_t file, const char *dataset, bool is_snapshot, KgsFileAxes *axes) {
  KgsDataset d = kgs_look_at(file, dataset);
  *axes = (KgsFileAxes){.dataset = dataset};
  for (int index = d.rank - 1; index >= 0; index--) {
    KgsFileAxis axis = name_axis(file, dataset, index, (int64_t)d.sizes[index]);
    KGS_TRY(add_axis(axes, &axis, is_snapshot));
  }
  if (axes->count == 0) return KGS_REFUSE("%s is one number, not a field", dataset);
  return sort_by_name(axes);
}

void kgs_borrow_scales(KgsFileAxes *axes, const KgsFileAxes *other) {
  for (KgsFileAxis *own = axes->of; own < axes->of + axes->count; own++) {
    for (const KgsFileAxis *axis = other->of; axis < other->of + other->count; axis++) {
      if (own->scale.text[0] || !same_name(own, axis)) continue;
      own->scale = axis->scale;
      own->scale_of = axis->scale_of;
    }
  }
}

static bool match_names(KgsFileAxes *axes, const KgsFileAxes *model) {
  for (int a = 0; a < model->count; a++) {
    int b = a;
    while (b < axes->count && !same_name(&axes->of[b], &model->of[a])) b++;
    if (b >= axes->count) return false;
    swap(axes, a, b);
  }
  return axes->count == model->count;
}

static bool is_transposed(const KgsFileAxes *axes) {
  for (int a = 1; a < axes->count; a++)
    if (axes->of[a].index > axes->of[a - 1].index) return true;
  return false;
}

KgsStatus kgs_align_axes(KgsFileAxes *axes, const KgsFileAxes *model, bool model_descends) {
  if (kgs_has_names(axes) ? !match_names(axes, model) : is_transposed(model) || model_descends)
    return KGS_REFUSE("%s, but %s; give every field the same axes", show_axes(axes).text,
                      show_axes(model).text);
  bool same = axes->count == model->count;
  for (int a = 0; a < axes->count; a++) same = same && axes->of[a].points == model->of[a].points;
  return same ? KGS_OK : KGS_REFUSE("%s and %s differ in shape", axes->dataset, model->dataset);
}
