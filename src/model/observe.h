/* From the preview to the four fields, and what is measured on the way. With ρ = |ψ|², the
 * equations conserve
 *
 *     mass      ∫ ρ
 *     energy    ∫ ½ u̅ [1/R] u + ψ̄ [T] ψ + (V − z + ½βρ) ρ
 *     momentum  ∫ Im(ψ̄ ∇ψ) − c⁻² z_t [1/σ] ∇z
 *
 * Modes of z with σ = 0 are left out of the terms that divide by it. Where z does not evolve, its
 * part of the energy is −½ ∫ zρ, and it has no momentum. All of this is collective. */
#pragma once

#include "model/potential.h"
#include "model/state.h"
#include "spectral/tally.h"

typedef struct {
  KgsInvariants invariants;
  double energy_scale; /* the sum of the sizes of the energy's terms */
  double tail_energy;  /* the part of that in the top third of the modes */
  double unforced;     /* the share of u in modes with σ = 0, which spoil the energy */
} KgsObservation;

/* Turns the preview into the four fields, */
void kgs_fill_fields(KgsSpace *space, const KgsModel *model);

/* or into the same bits, and measures it on the way. V is NULL, or set to the time. */
KgsObservation kgs_observe(KgsSpace *space, const KgsModel *model, const KgsPotential *V);

bool kgs_invariants_are_finite(const KgsInvariants *invariants);
