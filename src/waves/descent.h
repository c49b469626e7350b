/* Preconditioned conjugate gradients for the least energy on the sphere ∫φ² = M. Private to
 * src/waves; everything is collective.
 *
 * With R̃ = R − β, the gradient of the energy is 2Hφ, where H = [T] + w and w = V − [R̃]φ². Constants
 * in w change nothing but λ, and large ones would cost digits, so w lacks min V and the mean of
 * [R̃]φ². */
#pragma once

#include "waves/ground.h"

/* φ is the real part of ψ. */
static const KgsRealField KGS_GROUND_PHI = {KGS_PSI_AT};

typedef struct {
  KgsSpace *space;
  const KgsModel *model;
  const KgsPotential *V;
  double least_V;
  KgsGround ground; /* from its mass, the rest is measured */
  double tail;      /* the share of φ's norm in the top third of the modes */
} KgsDescent;

/* Scales φ to the mass, and measures its energy, frequency and tail. */
void kgs_descent_measure(KgsDescent *descent);

/* Takes φ to a minimum, and measures that. False if it stalls or leaves the range of numbers. */
bool kgs_descend(KgsDescent *descent);

/* The least value of a field, on any rank. */
double kgs_least_value(const KgsSpace *space, KgsRealField field);
