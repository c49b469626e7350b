#include "model/layers.h"

#include "base/memory.h"
#include "spectral/tally.h"

/* The part of σ that belongs to one axis, at the slab's index i along it. */
static double rate_along(const KgsLayers *layers, const KgsLayout *layout, int axis, int64_t i) {
  int64_t points = layout->grid.points[axis], j = layout->slab.start[axis] + i;
  double width = layers->width[axis], spacing = layout->grid.length[axis] / (double)points;
  double depth = width - spacing * (double)kgs_min(j, points - j);
  return depth > 0 ? layers->rate[axis] * kgs_square(depth / width) : 0;
}

void kgs_add_layer_rate(const KgsChunk *chunk, const KgsLayers *layers, double *rate) {
  const KgsLayout *layout = &chunk->space->layout;
  for (int64_t i = 0; i < chunk->size && kgs_strongest_rate(layers) > 0; i++) {
    int64_t rest = chunk->in_array + i;
    for (int axis = 0; axis < layout->grid.dim; rest /= layout->slab.count[axis++])
      rate[i] += rate_along(layers, layout, axis, rest % layout->slab.count[axis]);
  }
}

KgsStatus kgs_absorber_open(KgsAbsorber *a, const KgsModel *model, const KgsSpace *space) {
  *a = (KgsAbsorber){.h = NAN};
  if (kgs_strongest_rate(&model->layers) == 0) return KGS_OK;
  KgsStatus status = KGS_OK;
  for (int axis = 0; axis < 3 && status == KGS_OK; axis++)
    status = kgs_alloc_doubles(space->layout.slab.count[axis], &a->along[axis]);
  return kgs_agree(space->comm, status);
}

void kgs_absorber_close(KgsAbsorber *a) {
  for (int axis = 0; axis < 3; axis++) free(a->along[axis]);
}

static void tabulate(KgsAbsorber *a, const KgsLayers *layers, const KgsLayout *layout, double h) {
  a->h = h;
  for (int axis = 0; axis < 3; axis++)
    for (int64_t i = 0; i < layout->slab.count[axis]; i++)
      a->along[axis][i] = exp(-h * rate_along(layers, layout, axis, i));
}

/* e^{−hσ}, in a scratch array. A chunk of points may span several rows along x1. */
static const double *factors(KgsChunk *chunk, const KgsAbsorber *a) {
  const int64_t *count = chunk->space->layout.slab.count;
  double *factor = kgs_scratch(chunk);
  for (int64_t i = 0; i < chunk->size;) {
    int64_t row = (chunk->in_array + i) / count[0], j = (chunk->in_array + i) % count[0];
    double across = a->along[1][row % count[1]] * a->along[2][row / count[1]];
    for (int64_t end = kgs_min(chunk->size, i + count[0] - j); i < end; i++, j++)
      factor[i] = across * a->along[0][j];
  }
  return factor;
}

KGS_KERNEL static void damp(KgsChunk *chunk, const double *factor, KgsComplexes f) {
  KGS_EACH (i, chunk) kgs_put(f, i, factor[i] * kgs_get(f, i));
}

static void damp_both(KgsChunk *chunk, const KgsAbsorber *a) {
  const double *factor = factors(chunk, a);
  damp(chunk, factor, kgs_at(chunk, KGS_PSI));
  damp(chunk, factor, kgs_at(chunk, KGS_VIA));
}

/* If z lacks a mean, what the layers take from it is made up all the while, and is then absorbed in
 * turn. To second order, u gains the multiple of e^{−hσ/2} that leaves it no mean. */
#define U_ON_GRID ((KgsComplexField){KGS_U_PREVIEW.array})
enum { U_RE, U_IM, ROOT, SUMS };

static void damp_and_add_up(KgsChunk *chunk, const KgsAbsorber *a, long double *sums) {
  KgsComplexes u = kgs_at(chunk, KGS_VIA);
  const double *factor = factors(chunk, a);
  damp_both(chunk, a);
  kgs_copy_complex(chunk, u, kgs_at(chunk, U_ON_GRID));
  for (int64_t i = 0; i < chunk->size; i++) {
    sums[U_RE] += u.re[i];
    sums[U_IM] += u.im[i];
    sums[ROOT] += sqrt(factor[i]);
  }
}

static void make_up_mean(KgsChunk *chunk, const KgsAbsorber *a, double complex multiple) {
  KgsComplexes u = kgs_at(chunk, U_ON_GRID), sent = kgs_at(chunk, KGS_VIA);
  const double *factor = factors(chunk, a);
  KGS_EACH (i, chunk) kgs_put(sent, i, kgs_get(u, i) + multiple * sqrt(factor[i]));
}

static void damp_without_mean(const KgsAbsorber *a, KgsSpace *space) {
  KgsTallies tallies;
  double sum[SUMS];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, KGS_VIA.lanes, 0),
            damp_and_add_up(chunk, a, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, SUMS, 0, sum);
  KGS_SWEEP(kgs_over_points(space, 0, KGS_VIA.lanes),
            make_up_mean(chunk, a, -CMPLX(sum[U_RE], sum[U_IM]) / sum[ROOT]));
}

static void receive_u(KgsChunk *chunk, const KgsModel *model) {
  KgsComplexes u = kgs_at(chunk, KGS_U_PREVIEW);
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_VIA), u);
  kgs_drop_mean(chunk, model, u);
}

void kgs_absorb(KgsAbsorber *a, KgsSpace *space, const KgsModel *model, double h) {
  if (a->h != h) tabulate(a, &model->layers, &space->layout, h);
  if (!kgs_z_evolves(model)) {
    KGS_SWEEP(kgs_over_points(space, 0, 0), damp(chunk, factors(chunk, a), kgs_at(chunk, KGS_PSI)));
    return;
  }
  KgsLanes via = KGS_VIA.lanes;
  KGS_SWEEP(kgs_over_modes(space, 0, via),
            kgs_copy_complex(chunk, kgs_at(chunk, KGS_U_PREVIEW), kgs_at(chunk, KGS_VIA)));
  if (kgs_z_lacks_mean(model))
    damp_without_mean(a, space);
  else
    KGS_SWEEP(kgs_over_points(space, via, via), damp_both(chunk, a));
  KGS_SWEEP(kgs_over_modes(space, via, 0), receive_u(chunk, model));
}
