/* Derivatives within the planes of a 3D grid, taken on their half spectra. Private to src/spectral;
 * gradient.h tells their use. */
#pragma once

#include "spectral/fft/batch.h"

/* Of space->slopes, in doubles. */
int64_t kgs_slopes_size(const KgsLayout *layout);
void kgs_tabulate_slopes(KgsSpace *space);

/* (f, g) ← (∂₁f, ∂₂f) */
void kgs_take_slopes(const KgsBatch *batch, double *f, double *g);

/* f ← ∂₁f + ∂₂g */
void kgs_add_slopes(const KgsBatch *batch, double *f, double *g);
