#include "io/input.h"

#include "io/snapshot.h"
#include "spectral/resample.h"

#include <inttypes.h>
#include <string.h>

/* A field on the file's grid needs itself, then its spectrum in the same place, and a channel. */
static const KgsSpaceOptions SOURCE_SPACE = {.arrays = 2, .threads = 1, .rigor = KGS_PLAN_ESTIMATE};

static bool read_slab(const char *path, const KgsSource *source, KgsRange range, double *values) {
  hid_t file = kgs_h5_open(path), type;
  if (source->member[0]) {
    type = H5Tcreate(H5T_COMPOUND, sizeof(double));
    H5Tinsert(type, source->member, 0, H5T_NATIVE_DOUBLE);
  } else {
    type = H5Tcopy(H5T_NATIVE_DOUBLE);
  }
  range.axis = source->axis;
  bool ok = kgs_h5_read(file, source->dataset, type, range, values);
  kgs_h5_close(type);
  kgs_h5_close(file);
  return ok;
}

static KgsStatus check_finite(const KgsLayout *layout, const char *name, const double *values) {
  const KgsGrid *grid = &layout->grid;
  for (int64_t i = 0; i < layout->slab.size; i++) {
    if (isfinite(values[i])) continue;
    KgsLabel index = {""};
    int64_t rest = layout->planes.start * layout->plane_size + i;
    for (int axis = 0; axis < grid->dim; rest /= grid->points[axis++])
      index = kgs_label("%" PRId64 "%s%s", rest % grid->points[axis], axis ? ", " : "", index.text);
    return KGS_REFUSE("%s[%s] is %s, but every value must be finite", name, index.text,
                      isnan(values[i]) ? "NaN" : "infinite");
  }
  return KGS_OK;
}

/* Each rank reads alone: a collective read can fail on one rank and leave the others waiting. */
static KgsStatus read_field(const char *path, const KgsSource *source, KgsSpace *space,
                            KgsRealField field) {
  double *values = kgs_values(space, field);
  KgsStatus status = KGS_OK;
  if (!source->dataset[0])
    memset(values, 0, (size_t)space->layout.slab.size * sizeof(double));
  else if (read_slab(path, source, kgs_slab_range(&space->layout), values))
    status = check_finite(&space->layout, source->dataset, values);
  else
    status = KGS_REFUSE("%s cannot be read, so the file is damaged", source->dataset);
  if (kgs_agree(space->comm, status) == KGS_OK) return KGS_OK;
  return kgs_input_refuse(space->comm, path, kgs_error_message());
}

static KgsStatus interpolate(const char *path, const KgsInput *input, KgsSpace *source,
                             KgsSpace *space) {
  const KgsRealField field = {0};
  const KgsRealSpectrum spectrum = {0};
  const KgsRealChannel via = KGS_REAL_CHANNEL(1);
  for (int f = 0; f < KGS_FIELDS; f++) {
    KGS_TRY(read_field(path, &input->sources[f], source, field));
    kgs_forward(source, field, via, spectrum);
    KGS_TRY(kgs_resample(source, spectrum, space, spectrum));
    kgs_backward(space, spectrum, KGS_REAL_VIA, kgs_field(f));
  }
  return KGS_OK;
}

double kgs_input_bytes(const KgsInput *input, const KgsGrid *grid, int ranks, int rank) {
  if (!input->is_snapshot || kgs_same_points(&input->grid, grid)) return 0;
  KgsLayout from = kgs_layout(&input->grid, ranks, rank, 1), to = kgs_layout(grid, ranks, rank, 1);
  int64_t columns = kgs_min(from.columns, to.columns);
  int64_t in_the_mail = kgs_min(kgs_column_share(&from).count, columns) +
                        kgs_min(kgs_column_share(&to).count, columns);
  return kgs_space_bytes(&from, &SOURCE_SPACE) + 16 * (double)(in_the_mail * to.planes.total);
}

KgsStatus kgs_input_load(const char *path, const KgsInput *input, KgsSpace *space) {
  if (kgs_same_points(&input->grid, &space->layout.grid)) {
    for (int f = 0; f < KGS_FIELDS; f++)
      KGS_TRY(read_field(path, &input->sources[f], space, kgs_field(f)));
    return KGS_OK;
  }
  KgsSpace *source;
  KGS_TRY(kgs_space_create(space->comm, &input->grid, &SOURCE_SPACE, &source));
  KgsStatus status = interpolate(path, input, source, space);
  kgs_space_destroy(source);
  return status;
}
