#include "spectral/gradient.h"

#include "spectral/symbol.h"
#include "spectral/transform.h"

static KgsRealGradient part(KgsComplexGradient g, int imaginary) {
  return (KgsRealGradient){KGS_REAL_CHANNEL(g.within.array + imaginary),
                           KGS_REAL_CHANNEL(g.across.array + imaginary)};
}

KgsLanes kgs_real_gradient_lanes(const KgsSpace *space, KgsRealGradient g) {
  int dim = space->layout.grid.dim;
  return KGS_TOGETHER(g.within.lanes, dim > 1 ? g.across.lanes : 0,
                      dim > 2 ? g.within.lanes << KGS_MAX_ARRAYS : 0);
}

KgsLanes kgs_gradient_lanes(const KgsSpace *space, KgsComplexGradient g) {
  return KGS_TOGETHER(kgs_real_gradient_lanes(space, part(g, 0)),
                      kgs_real_gradient_lanes(space, part(g, 1)));
}

void kgs_send_real_gradient(KgsChunk *chunk, const double *f, KgsRealGradient g) {
  int dim = chunk->space->layout.grid.dim;
  if (dim == 3)
    kgs_copy(chunk, f, kgs_at(chunk, g.within));
  else
    kgs_differentiate_real(chunk, 0, f, kgs_at(chunk, g.within));
  if (dim > 1) kgs_differentiate_real(chunk, dim - 1, f, kgs_at(chunk, g.across));
}

void kgs_send_gradient(KgsChunk *chunk, KgsComplexes f, KgsComplexGradient g) {
  kgs_send_real_gradient(chunk, f.re, part(g, 0));
  kgs_send_real_gradient(chunk, f.im, part(g, 1));
}

double *kgs_real_component(KgsChunk *chunk, KgsRealGradient g, int axis) {
  if (axis == 0) return kgs_at(chunk, g.within);
  if (axis == chunk->space->layout.grid.dim - 1) return kgs_at(chunk, g.across);
  return chunk->space->stages[KGS_MAX_ARRAYS + g.within.array] + chunk->in_stage;
}

KgsComplexes kgs_component(KgsChunk *chunk, KgsComplexGradient g, int axis) {
  return (KgsComplexes){kgs_real_component(chunk, part(g, 0), axis),
                        kgs_real_component(chunk, part(g, 1), axis)};
}

KGS_KERNEL static void add(const KgsChunk *chunk, const double *term, double *sum) {
  KGS_EACH (i, chunk) sum[i] += term[i];
}

double *kgs_real_divergence(KgsChunk *chunk, KgsRealGradient g) {
  int dim = chunk->space->layout.grid.dim;
  double *sum = kgs_scratch(chunk), *within = kgs_at(chunk, g.within);
  kgs_differentiate_real(chunk, dim - 1, dim > 1 ? kgs_at(chunk, g.across) : within, sum);
  if (dim == 2) kgs_differentiate_real(chunk, 0, within, within);
  if (dim > 1) add(chunk, within, sum);
  return sum;
}

KgsComplexes kgs_divergence(KgsChunk *chunk, KgsComplexGradient g) {
  double *re = kgs_real_divergence(chunk, part(g, 0));
  return (KgsComplexes){re, kgs_real_divergence(chunk, part(g, 1))};
}
