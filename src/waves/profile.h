/* The profile φ of a solitary wave, and its way into the fields. It borrows the arrays of ψ̂, so a
 * wave needs no memory of its own. Private to src/waves; everything is collective. */
#pragma once

#include "waves/estimates.h"

#define KGS_PROFILE(NEW, REUSE)                                                                    \
  REUSE(RealSpectrum, KGS_PHI_HAT, KGS_PSI_HAT)                                                    \
  REUSE(RealField, KGS_PHI, KGS_PSI_HAT_IM)                                                        \
  REUSE(RealField, KGS_OTHERS, KGS_VIA_IM) /* Σ |φ|/√M over some other waves */
KGS_DECLARE(KGS_PROFILE, KGS_COMMON_END);

/* Finds φ̂ for the wave's frequency, or if that is 0, for the stable wave of its mass. Sets the
 * other of the two and the residual, or refuses. Leaves φ̂ and φ at the wave's place. */
KgsStatus kgs_profile_find(KgsSpace *space, const KgsModel *model, KgsWave *wave);

/* Over modes: turns the channel's F(φ²) into Ẑ. */
void kgs_profile_respond(KgsChunk *chunk, const KgsModel *model, const KgsWave *wave);

/* Adds the wave of that profile to the fields and to KGS_OTHERS. Measures its edge and tail, and
 * as its overlap the sum of those with the others. Refuses a profile that is flat along an axis. */
KgsStatus kgs_profile_add(KgsSpace *space, const KgsModel *model, KgsWave *wave);

/* Returns the sum of its overlaps with KGS_OTHERS, and then adds it to those. */
double kgs_profile_join(KgsSpace *space, const KgsWave *wave);
