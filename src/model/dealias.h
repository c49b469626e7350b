/* What the two-thirds rule removes. The schemes keep their order and the mass only while that is
 * next to nothing. Both are collective, and give a share of an L² norm. */
#pragma once

#include "model/state.h"

/* Removes the top third of the modes from the state, and returns the share of u or ψ that went. */
double kgs_cut_state(KgsSpace *space);

/* The share of zψ or |ψ|² that a step has to drop, from the fields. */
double kgs_cut_of_products(KgsSpace *space);
