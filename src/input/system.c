#include "input/system.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* A point may lie this share of the spacing off its place, as in a table of few digits. */
static const double UNEVENNESS = 1e-3;

typedef struct {
  hid_t file;
  const KgsFileAxis *axis;
  KgsCoding coding;
  double first, last, spacing;
  double rounding; /* how far the type that stores them may have moved one */
} Coordinates;

static bool read_values(hid_t file, const char *name, const KgsCoding *coding, KgsRange range,
                        double *values) {
  if (!kgs_h5_read(file, name, H5T_NATIVE_DOUBLE, range, values)) return false;
  for (int64_t j = 0; j < range.count; j++)
    values[j] = kgs_is_missing(coding, values[j]) ? NAN : kgs_unpack(coding, values[j]);
  return true;
}

/* netCDF gives an axis without coordinates an unwritten scale. */
static bool find_coordinates(hid_t file, const KgsFileAxis *axis, Coordinates *x) {
  const char *name = axis->scale.text;
  KgsDataset d = kgs_look_at(file, name);
  hid_t scale = H5Dopen2(file, name, H5P_DEFAULT);
  bool written = H5Dget_storage_size(scale) > 0;
  kgs_h5_close(scale);
  if (d.rank != 1 || !d.is_real || !written || (int64_t)d.sizes[0] != axis->points) return false;
  *x = (Coordinates){file, axis, d.coding, .first = NAN, .last = NAN};
  read_values(file, name, &d.coding, (KgsRange){0, 0, 1}, &x->first);
  read_values(file, name, &d.coding, (KgsRange){0, axis->points - 1, 1}, &x->last);
  x->spacing = (x->last - x->first) / (double)kgs_max(axis->points - 1, 1);
  x->rounding = 4 * d.coding.precision * fmax(fabs(x->first), fabs(x->last));
  return true;
}

static KgsStatus check_even(const Coordinates *x) {
  const char *name = x->axis->name.text;
  double chunk[4096], slack = UNEVENNESS * fabs(x->spacing) + x->rounding;
  for (KgsRange part = {0}; part.start < x->axis->points; part.start += part.count) {
    part.count = kgs_min(KGS_COUNT(chunk), x->axis->points - part.start);
    if (!read_values(x->file, x->axis->scale.text, &x->coding, part, chunk))
      return KGS_REFUSE("the coordinates %s cannot be read, so the file is damaged", name);
    for (int64_t j = part.start; j < part.start + part.count; j++) {
      double due = x->first + (double)j * x->spacing, found = chunk[j - part.start];
      if (!(fabs(found - due) <= slack))
        return KGS_REFUSE("the coordinates %s are uneven: %s[%" PRId64 "] is %g, where equal steps "
                          "give %g; sort them, or interpolate to equally spaced points",
                          name, name, j, found, due);
    }
  }
  return KGS_OK;
}

/* The stated value, or one of few digits, if `measured` differs from it by rounding alone. */
static double restore(double measured, double stated, double rounding) {
  if (fabs(measured - stated) <= rounding) return stated;
  double short_form = strtod(kgs_label("%.5g", measured).text, NULL);
  return fabs(measured - short_form) <= rounding ? short_form : measured;
}

/* `length` and `origin` come in as stated, or NaN. */
static KgsStatus follow(const Coordinates *x, KgsInputAxis *axis, double *length, double *origin) {
  KGS_TRY(check_even(x));
  double h = fabs(x->spacing), n = (double)x->axis->points, stated = *length;
  *origin = restore(fmin(x->first, x->last), *origin, x->rounding);
  if (n == 1) return KGS_OK;
  *length = restore(n * h, stated, 2 * x->rounding);
  axis->descends = x->spacing < 0;
  axis->has_both_ends = *length != stated && fabs((n - 1) * h - stated) <= UNEVENNESS * h;
  return *length > 0 ? KGS_OK
                     : KGS_REFUSE("the coordinates %s are all equal; give each point its own",
                                  x->axis->name.text);
}

/* A slice of a snapshot still has an entry for each axis of the whole. */
static double stated(hid_t file, const char *attribute, const KgsFileAxes *axes, int a) {
  double values[3];
  int count = kgs_attribute_numbers(file, attribute, values, 3);
  int entry = count == axes->count ? a : axes->of[a].meaning;
  return count >= axes->count && entry < count ? values[entry] : NAN;
}

KgsStatus kgs_read_box(hid_t file, const KgsFileAxes *axes, bool reads_attributes,
                       KgsInput *input) {
  KgsGrid *grid = &input->grid;
  grid->dim = axes->count;
  for (int a = 0; a < grid->dim; a++) {
    const KgsFileAxis *own = &axes->of[a];
    KgsInputAxis *axis = &input->axes[a];
    KgsLabel name = own->name.text[0] ? own->name : kgs_label("x%d", a + 1);
    snprintf(axis->name, sizeof axis->name, "%.31s", name.text);
    double length = reads_attributes ? stated(file, "length", axes, a) : NAN;
    double origin = reads_attributes ? stated(file, "origin", axes, a) : NAN;
    Coordinates x;
    hid_t home = kgs_home_of(file, own->scale_of);
    KgsStatus status =
        find_coordinates(home, own, &x) ? follow(&x, axis, &length, &origin) : KGS_OK;
    kgs_h5_close(home);
    KGS_TRY(status);
    axis->has_box = !isnan(length);
    input->supplies.box |= axis->has_box;
    grid->points[a] = own->points;
    grid->length[a] = axis->has_box ? length : 2 * M_PI;
    grid->origin[a] = isnan(origin) ? 0 : origin;
  }
  return kgs_grid_check(grid);
}

static bool read_variable(hid_t file, const char *name, double *value) {
  KgsDataset d = kgs_look_at(file, name);
  bool is_one = d.rank == 0 || (d.rank == 1 && d.sizes[0] == 1);
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  bool ok = is_one && d.is_real && H5Dget_storage_size(dataset) > 0 &&
            H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, value) >= 0;
  kgs_h5_close(dataset);
  if (ok) *value = kgs_is_missing(&d.coding, *value) ? NAN : kgs_unpack(&d.coding, *value);
  return ok;
}

char *kgs_read_setting(hid_t file, const char *name, KgsSettingForm form) {
  double values[3];
  int most = form == KGS_AS_NUMBERS ? 3 : 1;
  int count =
      read_variable(file, name, values) ? 1 : kgs_attribute_numbers(file, name, values, most);
  if (count > 0) return kgs_format("%s", kgs_show_numbers(values, count).text);
  return form == KGS_AS_TEXT ? kgs_attribute_string(file, name) : NULL;
}

KgsStatus kgs_read_time(hid_t file, KgsInput *input) {
  input->supplies.t = read_variable(file, "time", &input->t) ||
                      read_variable(file, "t", &input->t) ||
                      kgs_h5_get_reals(file, "t", &input->t, 1);
  return isfinite(input->t) ? KGS_OK : KGS_REFUSE("its time is not finite; mend or drop it");
}
