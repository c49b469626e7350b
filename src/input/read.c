#include "input/read.h"

#include "base/memory.h"
#include "formats/snapshot.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
  const char *path;
  const KgsInputAxis *axes;
  const KgsSource *source;
  const KgsLayout *layout;
} Reading;

bool kgs_needs_reordering(const KgsInput *input, const KgsSource *source) {
  for (int a = 0; a < input->grid.dim && source->dataset[0]; a++)
    if (input->axes[a].descends || (a > 0 && source->index[a] > source->index[a - 1])) return true;
  return false;
}

static hid_t type_in_memory(const KgsSource *source) {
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

static void reorder(const Reading *r, const double *stored, double *values) {
  const int64_t *count = r->layout->slab.count;
  int64_t stride[3] = {0}, first = 0;
  for (int a = 0; a < r->layout->grid.dim; a++) {
    stride[a] = r->axes[a].descends ? -1 : 1;
    for (int b = 0; b < r->layout->grid.dim; b++)
      if (r->source->index[b] > r->source->index[a]) stride[a] *= count[b];
    if (r->axes[a].descends) first -= (count[a] - 1) * stride[a];
  }
  for (int64_t k = 0; k < count[2]; k++)
    for (int64_t j = 0; j < count[1]; j++)
      for (int64_t i = 0; i < count[0]; i++)
        *values++ = stored[first + i * stride[0] + j * stride[1] + k * stride[2]];
}

static KgsStatus read_reordered(const Reading *r, double *values) {
  double *stored = NULL;
  KGS_TRY(kgs_alloc_doubles(r->layout->slab.size, &stored));
  KgsStatus status = read_as_stored(r, stored);
  if (status == KGS_OK) reorder(r, stored, values);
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

KgsStatus kgs_read_source(const char *path, const KgsInput *input, const KgsSource *source,
                          const KgsLayout *layout, double *values) {
  const Reading r = {path, input->axes, source, layout};
  if (layout->slab.size == 0) return KGS_OK;
  if (!source->dataset[0]) {
    memset(values, 0, (size_t)layout->slab.size * sizeof(double));
    return KGS_OK;
  }
  KGS_TRY(kgs_needs_reordering(input, source) ? read_reordered(&r, values)
                                              : read_as_stored(&r, values));
  return decode(&r, values);
}
