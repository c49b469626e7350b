/* How a channel's data moves, private to src/spectral. The first four go between the parcels in
 * the channel's array and the sweep's current planes or tiles in its stage, and transform them. */
#pragma once

#include "spectral/sweep.h"

void kgs_send_planes(const KgsSweep *sweep, int array);
void kgs_receive_planes(const KgsSweep *sweep, int array);
void kgs_send_tiles(const KgsSweep *sweep, int array);
void kgs_receive_tiles(const KgsSweep *sweep, int array);

/* Collective. Delivers the parcels that the sweep has sent. */
void kgs_transpose(const KgsSweep *sweep, int array);
