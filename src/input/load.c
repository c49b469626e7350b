/* Each rank's slab of each field, from the file's order and numbers into the grid's. */
#include "input/input.h"

#include "base/hash.h"
#include "base/memory.h"
#include "formats/snapshot.h"
#include "input/dataset.h"
#include "input/refuse.h"
#include "input/seam.h"
#include "spectral/resample.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
  const char *path;
  const KgsInputAxis *axes;
  const KgsSource *source;
  const KgsLayout *layout;
} Reading;

/* The doubles for each point in the buffer that the slab must pass through, or 0. */
static int buffer_depth(const KgsInput *input, const KgsSource *source) {
  if (source->in_pairs) return 2;
  for (int a = 0; a < input->grid.dim && source->dataset[0]; a++)
    if (input->axes[a].descends || (a > 0 && source->index[a] > source->index[a - 1])) return 1;
  return 0;
}

static hid_t type_in_memory(const KgsSource *source) {
  if (source->in_pairs) return kgs_native_complex();
  if (!source->member[0]) return H5Tcopy(H5T_NATIVE_DOUBLE);
  hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(double));
  H5Tinsert(type, source->member, 0, H5T_NATIVE_DOUBLE);
  return type;
}

/* Each rank reads alone: a collective read can fail on one rank and leave the others waiting. */
static KgsStatus read_as_stored(const Reading *r, double *values) {
  int last = r->layout->grid.dim - 1;
  KgsRange range = kgs_slab_range(r->layout);
  range.axis = r->source->index[last];
  if (r->axes[last].descends)
    range.start = r->layout->grid.points[last] - range.start - range.count;
  hid_t file = kgs_h5_open(r->path), type = type_in_memory(r->source);
  bool ok = kgs_h5_read(file, r->source->dataset, type, range, values);
  kgs_h5_close(type);
  kgs_h5_close(file);
  return ok ? KGS_OK : KGS_REFUSE("%s cannot be read, so the file is damaged", r->source->dataset);
}

static void reorder(const Reading *r, int64_t depth, const double *stored, double *values) {
  const int64_t *count = r->layout->slab.count;
  int64_t stride[3] = {0}, first = r->source->in_pairs ? r->source->part : 0;
  for (int a = 0; a < r->layout->grid.dim; a++) {
    stride[a] = r->axes[a].descends ? -depth : depth;
    for (int b = 0; b < r->layout->grid.dim; b++)
      if (r->source->index[b] > r->source->index[a]) stride[a] *= count[b];
    if (r->axes[a].descends) first -= (count[a] - 1) * stride[a];
  }
  for (int64_t k = 0; k < count[2]; k++)
    for (int64_t j = 0; j < count[1]; j++)
      for (int64_t i = 0; i < count[0]; i++)
        *values++ = stored[first + i * stride[0] + j * stride[1] + k * stride[2]];
}

static KgsStatus read_reordered(const Reading *r, int depth, double *values) {
  double *stored = NULL;
  KGS_TRY(kgs_alloc_doubles(depth * r->layout->slab.size, &stored));
  KgsStatus status = read_as_stored(r, stored);
  if (status == KGS_OK) reorder(r, depth, stored, values);
  free(stored);
  return status;
}

/* "z[6, 3]": the slab's point i, by its indices in the file. */
static KgsLabel show_element(const Reading *r, int64_t i) {
  const KgsGrid *grid = &r->layout->grid;
  int64_t j[3], rest = r->layout->planes.start * r->layout->plane_size + i;
  for (int a = 0; a < grid->dim; rest /= grid->points[a++])
    j[a] =
        r->axes[a].descends ? grid->points[a] - 1 - rest % grid->points[a] : rest % grid->points[a];
  KgsLabel list = {""};
  for (int index = 0; index < H5S_MAX_RANK; index++)
    for (int a = 0; a < grid->dim; a++)
      if (r->source->index[a] == index)
        list = kgs_label("%s%s%" PRId64, list.text, list.text[0] ? ", " : "", j[a]);
  return kgs_label("%s[%s]", r->source->dataset, list.text);
}

static KgsStatus decode(const Reading *r, double *values) {
  for (int64_t i = 0; i < r->layout->slab.size; i++) {
    if (kgs_is_missing(&r->source->coding, values[i]))
      return KGS_REFUSE("%s is missing or was never written: it holds %g, a _FillValue or "
                        "missing_value; give every point a value, as with .fillna(0)",
                        show_element(r, i).text, values[i]);
    values[i] = kgs_unpack(&r->source->coding, values[i]);
    if (!isfinite(values[i]))
      return KGS_REFUSE("%s is %s, but every value must be finite", show_element(r, i).text,
                        isnan(values[i]) ? "NaN" : "infinite");
  }
  return KGS_OK;
}

/* Local. `layout` is of the file's grid. Refuses a value that is missing or not finite. */
static KgsStatus read_source(const char *path, const KgsInput *input, const KgsSource *source,
                             const KgsLayout *layout, double *values) {
  const Reading r = {path, input->axes, source, layout};
  if (layout->slab.size == 0) return KGS_OK;
  if (!source->dataset[0]) {
    memset(values, 0, (size_t)layout->slab.size * sizeof(double));
    return KGS_OK;
  }
  int depth = buffer_depth(input, source);
  KGS_TRY(depth > 0 ? read_reordered(&r, depth, values) : read_as_stored(&r, values));
  return decode(&r, values);
}

/* A field on the file's grid needs itself, then its spectrum in the same place, and a channel. */
static const KgsSpaceOptions SOURCE_SPACE = {.arrays = 2, .threads = 1, .rigor = KGS_PLAN_ESTIMATE};

typedef struct {
  const char *path;
  const KgsInput *input;
  KgsSeams seams;
} Loading;

static uint64_t digest(const double *values, int64_t count) {
  uint64_t sum = 0, bits;
  for (int64_t i = 0; i < count; i++) {
    double value = values[i] == 0 ? 0 : values[i]; // −0 is 0
    memcpy(&bits, &value, sizeof bits);
    sum += kgs_hash((uint64_t)i, bits);
  }
  return sum;
}

static KgsStatus read_slab(const Loading *l, int f, const KgsLayout *layout, double *values) {
  const KgsInput *input = l->input;
  if (f < KGS_PSI_RE || !input->twins[KGS_PSI_RE].dataset[0])
    return read_source(l->path, input, &input->sources[f], layout, values);
  KGS_TRY(read_source(l->path, input, &input->twins[f], layout, values));
  uint64_t twin = digest(values, layout->slab.size);
  KGS_TRY(read_source(l->path, input, &input->sources[f], layout, values));
  if (digest(values, layout->slab.size) == twin) return KGS_OK;
  return KGS_REFUSE("it has both psi and %s, and they differ; keep the one that you mean",
                    kgs_field_names[f]);
}

static KgsStatus read_field(Loading *l, int f, KgsSpace *space, KgsRealField field) {
  double *values = kgs_values(space, field);
  KgsStatus status = kgs_agree(space->comm, read_slab(l, f, &space->layout, values));
  if (status == KGS_BAD_INPUT) return kgs_input_refuse(space->comm, l->path, kgs_error_message());
  if (status == KGS_OK) kgs_inspect_seams(space->comm, &space->layout, values, &l->seams);
  return status;
}

static KgsStatus interpolate(Loading *l, KgsSpace *source, KgsSpace *space) {
  const KgsRealField field = {0};
  const KgsRealSpectrum spectrum = {0};
  const KgsRealChannel via = KGS_REAL_CHANNEL(1);
  for (int f = 0; f < KGS_FIELDS; f++) {
    KGS_TRY(read_field(l, f, source, field));
    kgs_forward(source, field, via, spectrum);
    KGS_TRY(kgs_resample(source, spectrum, space, spectrum));
    kgs_backward(space, spectrum, KGS_REAL_VIA, kgs_field(f));
  }
  return KGS_OK;
}

static KgsStatus read_fields(Loading *l, KgsSpace *space) {
  if (kgs_same_points(&l->input->grid, &space->layout.grid)) {
    for (int f = 0; f < KGS_FIELDS; f++) KGS_TRY(read_field(l, f, space, kgs_field(f)));
    return KGS_OK;
  }
  KgsSpace *source;
  KGS_TRY(kgs_space_create(space->comm, &l->input->grid, &SOURCE_SPACE, &source));
  KgsStatus status = interpolate(l, source, space);
  kgs_space_destroy(source);
  return status;
}

double kgs_input_bytes(const KgsInput *input, const KgsGrid *grid, int ranks, int rank) {
  KgsLayout from = kgs_layout(&input->grid, ranks, rank, 1), to = kgs_layout(grid, ranks, rank, 1);
  int64_t depth = 0;
  for (int f = 0; f < KGS_FIELDS; f++)
    depth = kgs_max(depth, kgs_max(buffer_depth(input, &input->sources[f]),
                                   buffer_depth(input, &input->twins[f])));
  double buffer = 8 * (double)(depth * from.slab.size);
  if (kgs_same_points(&input->grid, grid)) return buffer;
  int64_t columns = kgs_min(from.columns, to.columns);
  int64_t in_the_mail = kgs_min(kgs_column_share(&from).count, columns) +
                        kgs_min(kgs_column_share(&to).count, columns);
  return kgs_space_bytes(&from, &SOURCE_SPACE) +
         fmax(buffer, 16 * (double)(in_the_mail * to.planes.total));
}

KgsStatus kgs_input_load(const char *path, const KgsInput *input, KgsSpace *space) {
  Loading l = {.path = path, .input = input};
  KGS_TRY(read_fields(&l, space));
  for (int a = 0; a < input->grid.dim; a++)
    if (l.seams.for_repeat[a] && !l.seams.against[a] && !input->axes[a].has_both_ends)
      kgs_warn_of_repeat(space->comm, path, input->axes[a].name);
  return KGS_OK;
}
