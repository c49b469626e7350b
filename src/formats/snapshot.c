#include "formats/snapshot.h"

#include "base/memory.h"

#include <hdf5_hl.h>
#include <string.h>

KgsRange kgs_slab_range(const KgsLayout *layout) {
  int last = layout->grid.dim - 1;
  return (KgsRange){0, layout->slab.start[last], layout->slab.count[last]};
}

static bool write_coordinates(hid_t file, const char *name, const KgsView *view,
                              const KgsGrid *grid, int axis) {
  double chunk[4096];
  bool ok = true;
  for (KgsRange part = {0}; part.start < view->points[axis] && ok; part.start += part.count) {
    part.count = kgs_min(KGS_COUNT(chunk), view->points[axis] - part.start);
    for (int64_t j = 0; j < part.count; j++)
      chunk[j] = kgs_view_coordinate(view, grid, axis, part.start + j);
    ok = kgs_h5_write(file, name, H5P_DEFAULT, part, chunk);
  }
  return ok;
}

/* As the scale of the fields' `dimension`, which is how netCDF and xarray find a coordinate. */
static bool add_axis(hid_t file, const KgsView *view, const KgsGrid *grid, int axis,
                     int dimension) {
  KgsLabel name = kgs_label("x%d", axis + 1);
  hsize_t points = (hsize_t)view->points[axis];
  hid_t scale = kgs_h5_create_dataset(file, name.text, H5T_NATIVE_DOUBLE, 1, &points);
  bool ok =
      write_coordinates(file, name.text, view, grid, axis) && H5DSset_scale(scale, name.text) >= 0;
  for (int f = 0; f < view->fields && ok; f++) {
    hid_t field = H5Dopen2(file, kgs_quantity_names[view->field[f]], H5P_DEFAULT);
    ok = H5DSattach_scale(field, scale, (unsigned)dimension) >= 0;
    kgs_h5_close(field);
  }
  return kgs_h5_close(scale) && ok;
}

/* The values of those axes that the file has. */
static bool put_by_axis(hid_t file, const char *name, const double values[3], const KgsView *view,
                        const KgsGrid *grid) {
  int axes[3], count = kgs_kept_axes(view, grid, axes);
  double kept[3];
  for (int a = 0; a < count; a++) kept[a] = values[axes[a]];
  return kgs_h5_put_reals(file, name, kept, count);
}

void kgs_add_attribute(KgsSystemAttributes *system, KgsAttribute attribute) {
  if (system->count == KGS_COUNT(system->of)) abort(); // the table of options has outgrown it
  system->of[system->count++] = attribute;
}

static bool put_attribute(hid_t file, const KgsAttribute *a, const KgsView *view,
                          const KgsGrid *grid) {
  switch (a->kind) {
  case KGS_REAL_ATTRIBUTE:
    return kgs_h5_put_reals(file, a->name, a->numbers, 0);
  case KGS_WHOLE_ATTRIBUTE:
    return kgs_h5_put_integer(file, a->name, (int64_t)a->numbers[0]);
  case KGS_AXES_ATTRIBUTE:
    return put_by_axis(file, a->name, a->numbers, view, grid);
  default:
    return kgs_h5_put_string(file, a->name, a->text);
  }
}

static int64_t text_bytes(const KgsSnapshotLabel *label) {
  size_t bytes = strlen(label->options);
  for (int a = 0; a < label->system.count; a++)
    if (label->system.of[a].text) bytes += strlen(label->system.of[a].text);
  return (int64_t)bytes;
}

bool kgs_describe_view(hid_t file, const KgsView *view, const KgsGrid *grid,
                       const KgsSnapshotLabel *label) {
  bool ok =
      kgs_h5_put_integer(file, "format_version", label->system.wider ? KGS_SNAPSHOT_VERSION : 1) &&
      kgs_h5_put_reals(file, "t", &label->t, 0) && kgs_h5_put_integer(file, "step", label->step) &&
      put_by_axis(file, "length", grid->length, view, grid) &&
      put_by_axis(file, "origin", grid->origin, view, grid) &&
      kgs_h5_put_string(file, "scheme", label->scheme) &&
      kgs_h5_put_string(file, "kgs_version", kgs_version()) &&
      kgs_h5_put_string(file, "options", label->options);
  int axes[3], count = kgs_kept_axes(view, grid, axes);
  for (int a = 0; a < count; a++) ok = ok && add_axis(file, view, grid, axes[a], count - 1 - a);
  for (int a = 0; a < label->system.count; a++)
    ok = ok && put_attribute(file, &label->system.of[a], view, grid);
  return ok;
}

KgsStore kgs_view_store(KgsFolder *folder, const char *name, const KgsView *view,
                        const KgsGrid *grid, const KgsSnapshotLabel *label) {
  int axes[3];
  KgsStore store = {.folder = folder,
                    .name = name,
                    .extra_bytes = text_bytes(label),
                    .rank = kgs_kept_axes(view, grid, axes),
                    .arrays = view->fields,
                    .single = view->single};
  for (int a = 0; a < store.rank; a++) {
    store.shape[store.rank - 1 - a] = (hsize_t)view->points[axes[a]];
    store.extra_bytes += view->points[axes[a]] * (int64_t)sizeof(double);
  }
  return store;
}

KgsStatus kgs_snapshot_write(KgsFolder *folder, const char *name, const KgsSpace *space,
                             const KgsSnapshotLabel *label) {
  const KgsGrid *grid = &space->layout.grid;
  KgsView view = kgs_whole_view(grid);
  KgsStore store = kgs_view_store(folder, name, &view, grid, label);
  store.range = kgs_slab_range(&space->layout);
  store.names = kgs_field_names;
  for (int f = 0; f < KGS_FIELDS; f++) store.values[f] = kgs_values(space, kgs_field(f));
  KGS_TRY(kgs_store_begin(&store));
  KGS_TRY(
      kgs_store_write(&store, store.file < 0 || kgs_describe_view(store.file, &view, grid, label)));
  return kgs_store_publish(&store);
}

bool kgs_snapshot_time(const char *path, double *t) {
  hid_t file = kgs_h5_open(path);
  bool ok = kgs_h5_get_reals(file, "t", t, 1);
  kgs_h5_close(file);
  return ok;
}
