/* The profiles φ and Z of wave.h, by Petviashvili's iteration. They borrow the arrays of the state,
 * so a wave needs no memory of its own. Private to src/waves; everything is collective. */
#pragma once

#include "waves/wave.h"

#define KGS_PROFILE(NEW, REUSE)                                                                    \
  NEW(RealSpectrum, KGS_PHI_HAT)                                                                   \
  NEW(RealField, KGS_PHI)                                                                          \
  NEW(RealSpectrum, KGS_WELL_HAT) /* Z */                                                          \
  NEW(RealField, KGS_WELL)
KGS_DECLARE(KGS_PROFILE, 0);
_Static_assert((int)KGS_PROFILE_END <= (int)KGS_STATE_END, "a profile leaves the fields alone");

/* Guesses φ̂ for the wave's frequency. */
void kgs_profile_guess(KgsSpace *space, const KgsModel *model, const KgsWave *wave);

/* Improves φ̂ to round-off, and sets the wave's mass and residual. Refuses if that fails. Until it
 * is placed, the wave sits on the nearest grid point, since between two the grid would pull it. */
KgsStatus kgs_profile_solve(KgsSpace *space, const KgsModel *model, KgsWave *wave);

/* Moves φ̂ to the wave's place, and fills the other three arrays. */
void kgs_profile_place(KgsSpace *space, const KgsModel *model, const KgsWave *wave);
