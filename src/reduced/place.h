/* The grid point that a user's position stands for. */
#pragma once

#include "spectral/grid.h"

/* The index of the point nearest to x on an axis, where the box's end is its start again. Refuses
 * a position outside the box, without saying whose it is. */
KgsStatus kgs_nearest_point(const KgsGrid *grid, int axis, double x, int64_t *index);
