#pragma once

#include "model/state.h"

enum { KGS_MAX_THREADS = 256 };

/* Collective. Turns the view into the four fields, and measures it on the way. */
KgsInvariants kgs_observe(KgsSpace *space, const KgsModel *model);

bool kgs_invariants_are_finite(const KgsInvariants *invariants);
