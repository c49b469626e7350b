/* Absorbing layers. Over a time h they multiply u and ψ by e^{−hσ(x)}, where σ is the sum over the
 * axes of rate · (depth/width)², and depth is how far x lies inside the layer at either end. */
#pragma once

#include "model/state.h"

/* The factor is a product over the axes, so it is tabulated along each. */
typedef struct {
  double h;         /* that the tables are for */
  double *along[3]; /* NULL without layers */
} KgsAbsorber;

/* Collective. Close it even on failure. */
KgsStatus kgs_absorber_open(KgsAbsorber *absorber, const KgsModel *model, const KgsSpace *space);
void kgs_absorber_close(KgsAbsorber *absorber);

/* Collective. Lets the layers act on the preview for the time h. */
void kgs_absorb(KgsAbsorber *absorber, KgsSpace *space, const KgsModel *model, double h);

/* For kernels over points: adds σ to `rate`. */
void kgs_add_layer_rate(const KgsChunk *chunk, const KgsLayers *layers, double *rate);
