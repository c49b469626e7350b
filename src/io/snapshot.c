#include "io/snapshot.h"

#include "base/memory.h"
#include "io/store.h"

#include <hdf5_hl.h>
#include <string.h>

KgsRange kgs_slab_range(const KgsLayout *layout) {
  int last = layout->grid.dim - 1;
  return (KgsRange){0, layout->slab.start[last], layout->slab.count[last]};
}

static bool write_coordinates(hid_t file, const char *name, const KgsGrid *grid, int axis) {
  double chunk[4096];
  bool ok = true;
  for (KgsRange part = {0}; part.start < grid->points[axis] && ok; part.start += part.count) {
    part.count = kgs_min(KGS_COUNT(chunk), grid->points[axis] - part.start);
    for (int64_t j = 0; j < part.count; j++) chunk[j] = kgs_coordinate(grid, axis, part.start + j);
    ok = kgs_h5_write(file, name, H5P_DEFAULT, part, chunk);
  }
  return ok;
}

/* As a dimension scale, which is how netCDF and xarray find a coordinate. */
static bool add_axis(hid_t file, const KgsGrid *grid, int axis) {
  KgsLabel name = kgs_label("x%d", axis + 1);
  hsize_t points = (hsize_t)grid->points[axis];
  hid_t scale = kgs_h5_create_dataset(file, name.text, H5T_NATIVE_DOUBLE, 1, &points);
  bool ok = write_coordinates(file, name.text, grid, axis) && H5DSset_scale(scale, name.text) >= 0;
  for (int f = 0; f < KGS_FIELDS && ok; f++) {
    hid_t field = H5Dopen2(file, kgs_field_names[f], H5P_DEFAULT);
    ok = H5DSattach_scale(field, scale, (unsigned)(grid->dim - 1 - axis)) >= 0;
    kgs_h5_close(field);
  }
  return kgs_h5_close(scale) && ok;
}

/* Each only where it applies. */
static bool describe_losses(hid_t file, int dim, const KgsSnapshotLabel *label) {
  const KgsDamping *d = &label->damping;
  return (d->nu == 0 || kgs_h5_put_reals(file, "damping_psi", &d->nu, 0)) &&
         (d->gamma == 0 || kgs_h5_put_reals(file, "damping_z", &d->gamma, 0)) &&
         (kgs_strongest_rate(&label->layers) == 0 ||
          kgs_h5_put_reals(file, "absorb", label->layers.width, dim));
}

static bool describe(hid_t file, const KgsGrid *grid, const KgsSnapshotLabel *label) {
  bool ok = kgs_h5_put_integer(file, "format_version", KGS_SNAPSHOT_VERSION) &&
            kgs_h5_put_reals(file, "t", &label->t, 0) &&
            kgs_h5_put_integer(file, "step", label->step) &&
            kgs_h5_put_reals(file, "c", &label->model.c, 0) &&
            kgs_h5_put_reals(file, "dispersion", &label->model.alpha, 0) &&
            kgs_h5_put_reals(file, "length", grid->length, grid->dim) &&
            kgs_h5_put_reals(file, "origin", grid->origin, grid->dim) &&
            kgs_h5_put_string(file, "scheme", label->scheme) &&
            kgs_h5_put_string(file, "kgs_version", kgs_version()) &&
            kgs_h5_put_string(file, "options", label->options);
  for (int axis = 0; axis < grid->dim; axis++) ok = ok && add_axis(file, grid, axis);
  return ok && describe_losses(file, grid->dim, label);
}

KgsStatus kgs_snapshot_write(KgsFolder *folder, const char *name, const KgsSpace *space,
                             const KgsSnapshotLabel *label) {
  const KgsGrid *grid = &space->layout.grid;
  KgsStore store = {.folder = folder,
                    .name = name,
                    .extra_bytes = (int64_t)strlen(label->options),
                    .rank = grid->dim,
                    .range = kgs_slab_range(&space->layout),
                    .arrays = KGS_FIELDS,
                    .names = kgs_field_names};
  for (int axis = 0; axis < grid->dim; axis++) {
    store.shape[grid->dim - 1 - axis] = (hsize_t)grid->points[axis];
    store.extra_bytes += grid->points[axis] * (int64_t)sizeof(double);
  }
  for (int f = 0; f < KGS_FIELDS; f++) store.values[f] = kgs_values(space, kgs_field(f));
  KGS_TRY(kgs_store_begin(&store));
  KGS_TRY(kgs_store_write(&store, store.file < 0 || describe(store.file, grid, label)));
  return kgs_store_publish(&store);
}

bool kgs_snapshot_time(const char *path, double *t) {
  hid_t file = kgs_h5_open(path);
  bool ok = kgs_h5_get_reals(file, "t", t, 1);
  kgs_h5_close(file);
  return ok;
}
