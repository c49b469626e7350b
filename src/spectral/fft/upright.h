/* The last part of a batch's real transforms, written straight into upright parcels, and the way
 * back. Private to src/spectral. */
#pragma once

#include "spectral/fft/batch.h"
#include "spectral/fft/butterfly.h"

/* space->places has the start of each column in an array of parcels. */
int64_t kgs_places_size(const KgsLayout *layout);
void kgs_tabulate_places(KgsSpace *space);

/* Goes between FFTW's stage and `parcels`, which points at the batch's first plane. */
void kgs_convert_upright(const KgsBatch *batch, double *parcels, KgsScaling how);
