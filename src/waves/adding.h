#pragma once

#include "waves/wave.h"

/* Collective, and private to src/waves. Adds the placed profile of waves[index] to the fields, and
 * measures its edge, tail and overlap. Refuses a profile that is flat along an axis. */
KgsStatus kgs_add_wave(KgsSpace *space, const KgsModel *model, KgsWave *waves, int index);
