/* Points and wave numbers of the periodic box. */
#pragma once

#include "base/numbers.h"
#include "base/text.h"

/* The largest grid, chosen so that no size in bytes can overflow 64 bits. */
#define KGS_MAX_AXIS (INT64_C(1) << 30)
#define KGS_MAX_POINTS (INT64_C(1) << 48)

/* Refuses a grid that makes no sense, and gives the unused axes one point and length 1. */
KgsStatus kgs_grid_check(KgsGrid *grid);

int64_t kgs_grid_size(const KgsGrid *grid);
double kgs_grid_volume(const KgsGrid *grid);
double kgs_largest_K(const KgsGrid *grid); /* |k|² in the corner of the spectrum */
bool kgs_same_points(const KgsGrid *a, const KgsGrid *b);

/* "64,32", as -grid takes it. */
KgsLabel kgs_show_points(const KgsGrid *grid);

/* "x = 0.5, y = 1" */
KgsLabel kgs_show_position(const KgsGrid *grid, const double x[3]);

static inline double kgs_coordinate(const KgsGrid *grid, int axis, int64_t j) {
  return grid->origin[axis] + (double)j * grid->length[axis] / (double)grid->points[axis];
}

/* The mode number, in (−N/2, N/2], at index j of an axis of N points. */
static inline int64_t kgs_mode_number(int64_t j, int64_t points) {
  return 2 * j <= points ? j : j - points;
}

static inline double kgs_wave_number(const KgsGrid *grid, int axis, int64_t mode) {
  return 2 * M_PI / grid->length[axis] * (double)mode;
}

/* For first derivatives, which vanish at the Nyquist mode. */
static inline double kgs_odd_wave_number(const KgsGrid *grid, int axis, int64_t mode) {
  return 2 * mode == grid->points[axis] ? 0 : kgs_wave_number(grid, axis, mode);
}

/* The position of the slab's point i. */
void kgs_position(const KgsGrid *grid, const KgsSlab *slab, int64_t i, double x[3]);
