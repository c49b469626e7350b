#include "stepping/layers.h"

#include "base/memory.h"
#include "model/dealias.h"

KgsStatus kgs_absorber_open(KgsAbsorber *a, const KgsLayers *layers, const KgsSpace *space) {
  *a = (KgsAbsorber){.layers = *layers};
  if (kgs_strongest_rate(layers) == 0) return KGS_OK;
  KgsStatus status = KGS_OK;
  for (int axis = 0; axis < 3 && status == KGS_OK; axis++)
    status = kgs_alloc_doubles(space->layout.slab.count[axis], &a->along[axis]);
  return kgs_agree(space->comm, status);
}

void kgs_absorber_close(KgsAbsorber *a) {
  for (int axis = 0; axis < 3; axis++) free(a->along[axis]);
}

static void tabulate(KgsAbsorber *a, const KgsLayout *layout, double tau) {
  a->tau = tau;
  for (int axis = 0; axis < 3; axis++) {
    int64_t points = layout->grid.points[axis];
    double width = a->layers.width[axis], spacing = layout->grid.length[axis] / (double)points;
    for (int64_t i = 0; i < layout->slab.count[axis]; i++) {
      int64_t j = layout->slab.start[axis] + i;
      double depth = width - spacing * (double)kgs_min(j, points - j);
      a->along[axis][i] =
          depth > 0 ? exp(-tau * a->layers.rate[axis] * kgs_square(depth / width)) : 1;
    }
  }
}

/* A chunk of points may span several rows along x1. */
static void damp(KgsChunk *chunk, const KgsAbsorber *a) {
  const int64_t *count = chunk->space->layout.slab.count;
  KgsComplexes f = kgs_at(chunk, KGS_VIA);
  for (int64_t i = 0; i < chunk->size;) {
    int64_t row = (chunk->in_array + i) / count[0], j = (chunk->in_array + i) % count[0];
    double across = a->along[1][row % count[1]] * a->along[2][row / count[1]];
    for (int64_t end = kgs_min(chunk->size, i + count[0] - j); i < end; i++, j++)
      kgs_put(f, i, across * a->along[0][j] * kgs_get(f, i));
  }
}

static void absorb_field(const KgsAbsorber *a, KgsSpace *space, KgsComplexSpectrum f) {
  KgsLanes via = KGS_VIA.lanes;
  KGS_SWEEP(kgs_over_modes(space, 0, via),
            kgs_copy_complex(chunk, kgs_at(chunk, f), kgs_at(chunk, KGS_VIA)));
  KGS_SWEEP(kgs_over_points(space, via, via), damp(chunk, a));
  KGS_SWEEP(kgs_over_modes(space, via, 0),
            kgs_copy_complex(chunk, kgs_at(chunk, KGS_VIA), kgs_at(chunk, f)));
}

void kgs_absorb(KgsAbsorber *a, KgsStepper *stepper) {
  if (!a->along[0]) return;
  KgsSpace *space = stepper->step.space;
  if (a->tau != stepper->step.tau) tabulate(a, &space->layout, stepper->step.tau);
  kgs_stepper_land(stepper);
  absorb_field(a, space, KGS_U_HAT);
  absorb_field(a, space, KGS_PSI_HAT);
  if (space->options.dealias) kgs_cut_state(space);
}
