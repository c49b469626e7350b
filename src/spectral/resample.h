/* Spectral interpolation between two grids of one box. */
#pragma once

#include "spectral/space.h"

/* Collective. Copies the modes that both spaces have, and zeroes the rest of `to`.
 *
 * Towards a finer axis, the Nyquist mode of an even axis is split between +N/2 and −N/2, so that a
 * real function stays real. Towards a coarser one those two are added, which undoes it. On the
 * first axis that sum is left to the transform, so take `to` to the grid before using it. */
KgsStatus kgs_resample(const KgsSpace *source, KgsRealSpectrum from, KgsSpace *target,
                       KgsRealSpectrum to);
