/* Delivers the parcels that a sweep sends, private to src/spectral. There are two ways, which leave
 * the same bits in the same places:
 *
 *   - FFTW's MPI transpose moves each array when the sweep is over. It is the choice on one node.
 *   - The post of post.h overlaps with the sweep, and is the choice where a network is in between.
 */
#pragma once

#include "spectral/sweep.h"

/* Collective. Never KGS_EXCHANGE_AUTO, nor FFTW's transpose where that cannot work. */
KgsExchange kgs_choose_exchange(MPI_Comm comm, KgsExchange wanted);

void kgs_exchange_begin(const KgsSweep *sweep);

/* Does what it can without waiting. The planes or tiles before sweep->first are finished. */
void kgs_exchange_advance(const KgsSweep *sweep);

/* Collective. Returns when this rank has all of its parcels. */
void kgs_exchange_finish(const KgsSweep *sweep);
