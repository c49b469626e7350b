/* How a channel's data moves within a rank, private to src/spectral. Each of these goes between the
 * parcels in the channel's array and a batch in its stage, and transforms it. A `sloped` lane has
 * two stages over points; see gradient.h. */
#pragma once

#include "spectral/fft/batch.h"

void kgs_send_planes(const KgsBatch *batch, int array, bool sloped);
void kgs_receive_planes(const KgsBatch *batch, int array, bool sloped);
void kgs_send_tile(const KgsBatch *batch, int array, bool sloped);
void kgs_receive_tile(const KgsBatch *batch, int array, bool sloped);
