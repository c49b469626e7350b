/* Carries a gradient to the grid, and a vector field's divergence back, in two channels.
 *
 * `across` has the derivative along the last axis, and `within` those along a plane's axes. In 3D
 * these are two, so its lanes are sloped: the function travels as it is, and both derivatives are
 * taken on arrival, each into a stage of its own. On the way back they are added before they
 * leave. */
#pragma once

#include "spectral/sweep.h"

typedef struct {
  KgsRealChannel within, across;
} KgsRealGradient;
typedef struct {
  KgsComplexChannel within, across;
} KgsComplexGradient;

KgsLanes kgs_real_gradient_lanes(const KgsSpace *space, KgsRealGradient g);
KgsLanes kgs_gradient_lanes(const KgsSpace *space, KgsComplexGradient g);

/* Over modes: sends ∇f. */
void kgs_send_real_gradient(KgsChunk *chunk, const double *f, KgsRealGradient g);
void kgs_send_gradient(KgsChunk *chunk, KgsComplexes f, KgsComplexGradient g);

/* Over points: the component along an axis, to read and to replace. */
double *kgs_real_component(KgsChunk *chunk, KgsRealGradient g, int axis);
KgsComplexes kgs_component(KgsChunk *chunk, KgsComplexGradient g, int axis);

/* Over modes: the divergence of what the components were replaced by, in scratch arrays. */
double *kgs_real_divergence(KgsChunk *chunk, KgsRealGradient g);
KgsComplexes kgs_divergence(KgsChunk *chunk, KgsComplexGradient g);
