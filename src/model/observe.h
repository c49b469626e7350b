#pragma once

#include "model/state.h"
#include "spectral/tally.h"

typedef struct {
  KgsInvariants invariants;
  double energy_scale; /* the sum of the sizes of the energy's terms */
  double tail_energy;  /* the part of that in the top third of the modes */
} KgsObservation;

/* Collective. Turns the preview into the four fields, */
void kgs_fill_fields(KgsSpace *space, const KgsModel *model);

/* or into the same bits, and measures it on the way. */
KgsObservation kgs_observe(KgsSpace *space, const KgsModel *model);

bool kgs_invariants_are_finite(const KgsInvariants *invariants);
