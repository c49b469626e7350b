/* Plain transforms of one function, for everything outside the time step. All are collective, and
 * overwrite the channel that they go through. */
#pragma once

#include "spectral/sweep.h"

void kgs_forward(KgsSpace *space, KgsRealField from, KgsRealChannel via, KgsRealSpectrum to);
void kgs_backward(KgsSpace *space, KgsRealSpectrum from, KgsRealChannel via, KgsRealField to);

void kgs_forward_complex(KgsSpace *space, KgsComplexField from, KgsRealChannel via,
                         KgsComplexSpectrum to);
void kgs_backward_complex(KgsSpace *space, KgsComplexSpectrum from, KgsRealChannel via,
                          KgsComplexField to);

/* For kernels. */
void kgs_copy(const KgsChunk *chunk, const double *from, double *to);
void kgs_copy_complex(const KgsChunk *chunk, KgsComplexes from, KgsComplexes to);
