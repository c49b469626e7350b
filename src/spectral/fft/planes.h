/* The real transforms of a batch of planes, private to src/spectral. */
#pragma once

#include "spectral/fft/batch.h"

/* Fills space->twiddles. */
void kgs_tabulate_twiddles(KgsSpace *space);

/* `halves` are the planes' half spectra, kgs_half_stride apart, and may be where `values` are.
 * Upright, they are the parcels. The forward transform divides by the number of points of the whole
 * grid, and each spoils its input. */
void kgs_planes_forward(const KgsBatch *batch, double *values, double *halves);
void kgs_planes_backward(const KgsBatch *batch, double *halves, double *values);
