#include "input/input.h"

#include "base/hash.h"
#include "input/read.h"
#include "input/refuse.h"
#include "input/seam.h"
#include "spectral/resample.h"

#include <string.h>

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
    return kgs_read_source(l->path, input, &input->sources[f], layout, values);
  KGS_TRY(kgs_read_source(l->path, input, &input->twins[f], layout, values));
  uint64_t twin = digest(values, layout->slab.size);
  KGS_TRY(kgs_read_source(l->path, input, &input->sources[f], layout, values));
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
  double buffer = 0;
  for (int f = 0; f < KGS_FIELDS; f++)
    if (kgs_needs_reordering(input, &input->sources[f]) ||
        kgs_needs_reordering(input, &input->twins[f]))
      buffer = 8 * (double)from.slab.size;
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
