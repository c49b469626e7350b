/* How far the fields are from what dealiasing and an isolated field take for granted. Both
 * functions are collective, and leave the fields as they are. */
#pragma once

#include "model/potential.h"
#include "model/state.h"

/* The share of the L² norm of (z − V − βρ)ψ or ρ that dealiasing drops. The schemes keep their
 * order and the mass only while that is next to nothing. V is NULL, or set to the time. */
double kgs_cut_of_products(KgsSpace *space, const KgsModel *model, const KgsPotential *V);

/* The share of the mass outside a ball whose diameter is the reach of an isolated field. The ball
 * lies around the centre of mass, or around the middle of the matter's extent if that holds more.
 */
double kgs_stray_mass(KgsSpace *space, const KgsModel *model, double max_psi);
