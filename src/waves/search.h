#pragma once

#include "waves/wave.h"

/* Collective, and private to src/waves. Like kgs_profile_solve, for the stable wave of the given
 * mass, whose frequency it sets. */
KgsStatus kgs_search_by_mass(KgsSpace *space, const KgsModel *model, KgsWave *wave);
