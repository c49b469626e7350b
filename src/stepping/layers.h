/* Absorbing layers. After each step, u and ψ are multiplied by e^{−τσ(x)}, where σ is the sum over
 * the axes of rate · (depth/width)², and depth is how far x lies inside the layer at either end. */
#pragma once

#include "schemes/stepper.h"

/* Both are 0 along an axis that stays periodic. */
typedef struct {
  double width[3], rate[3];
} KgsLayers;

static inline double kgs_strongest_rate(const KgsLayers *layers) {
  return fmax(layers->rate[0], fmax(layers->rate[1], layers->rate[2]));
}

/* The factor is a product over the axes, so it is tabulated along each. */
typedef struct {
  KgsLayers layers;
  double tau; /* that the tables are for */
  double *along[3];
} KgsAbsorber;

/* Collective. Does nothing but take note if there are no layers. */
KgsStatus kgs_absorber_open(KgsAbsorber *absorber, const KgsLayers *layers, const KgsSpace *space);
void kgs_absorber_close(KgsAbsorber *absorber);

/* Collective. Call after each step. A kick that is pending stays so. */
void kgs_absorb(KgsAbsorber *absorber, KgsStepper *stepper);
