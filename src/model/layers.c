#include "model/layers.h"

#include "base/memory.h"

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

/* A chunk of points may span several rows along x1. */
static void damp(const KgsChunk *chunk, const KgsAbsorber *a, KgsComplexes f) {
  const int64_t *count = chunk->space->layout.slab.count;
  for (int64_t i = 0; i < chunk->size;) {
    int64_t row = (chunk->in_array + i) / count[0], j = (chunk->in_array + i) % count[0];
    double across = a->along[1][row % count[1]] * a->along[2][row / count[1]];
    for (int64_t end = kgs_min(chunk->size, i + count[0] - j); i < end; i++, j++)
      kgs_put(f, i, across * a->along[0][j] * kgs_get(f, i));
  }
}

static void receive_u(KgsChunk *chunk, const KgsModel *model) {
  KgsComplexes u = kgs_at(chunk, KGS_U_PREVIEW);
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_VIA), u);
  kgs_drop_mean(chunk, model, u);
}

void kgs_absorb(KgsAbsorber *a, KgsSpace *space, const KgsModel *model, double h) {
  if (a->h != h) tabulate(a, &model->layers, &space->layout, h);
  KGS_SWEEP(kgs_over_points(space, 0, 0), damp(chunk, a, kgs_at(chunk, KGS_PSI)));
  if (!kgs_z_evolves(model)) return;
  KgsLanes via = KGS_VIA.lanes;
  KGS_SWEEP(kgs_over_modes(space, 0, via),
            kgs_copy_complex(chunk, kgs_at(chunk, KGS_U_PREVIEW), kgs_at(chunk, KGS_VIA)));
  KGS_SWEEP(kgs_over_points(space, via, via), damp(chunk, a, kgs_at(chunk, KGS_VIA)));
  KGS_SWEEP(kgs_over_modes(space, via, 0), receive_u(chunk, model));
}
