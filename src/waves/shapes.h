/* What solitary waves and ground states share: places in the periodic box, and the bump from which
 * their iterations start. */
#pragma once

#include "initial/datum.h"

/* A state with this share of its norm in the top third of the modes has the scale of the grid. */
static const double KGS_CONTRACTED = 1e-2;

static inline void kgs_middle(const KgsGrid *grid, double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    x[axis] = axis < grid->dim ? grid->origin[axis] + grid->length[axis] / 2 : 0;
}

/* ξ = x − centre, to the nearest periodic image. Returns |ξ|². */
static inline double kgs_offset(const KgsGrid *grid, const double x[3], const double centre[3],
                                double xi[3]) {
  for (int axis = 0; axis < 3; axis++)
    xi[axis] = axis < grid->dim ? remainder(x[axis] - centre[axis], grid->length[axis]) : 0;
  return kgs_dot(xi, xi);
}

static inline void kgs_snap_to_grid(const KgsGrid *grid, const double x[3], double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] = x[axis] - remainder(x[axis] - grid->origin[axis],
                                      grid->length[axis] / (double)grid->points[axis]);
}

/* K of the longest wave in the box. */
static inline double kgs_least_K(const KgsGrid *grid) {
  double longest = 0;
  for (int axis = 0; axis < grid->dim; axis++) longest = fmax(longest, grid->length[axis]);
  return kgs_square(2 * M_PI / longest);
}

/* Whether any term of the equations draws ψ together. */
static inline bool kgs_may_attract(const KgsModel *model) {
  return model->g > 0 || model->g_gradient > 0 || model->beta < 0;
}

/* Whether, at short wavelengths, the attraction may be stronger or the dispersion weaker than in
 * the paper's system. There may then be no state above some mass. */
static inline bool kgs_may_collapse(const KgsModel *model) {
  return model->beta < 0 || model->g_gradient > 0 || model->r < 1 || model->s < 1;
}

/* Writes exp(−|ξ|²/(2 width²)), about the grid point nearest to `at`: between two points, the grid
 * would pull at it throughout an iteration. */
static inline void kgs_put_bump(KgsSpace *space, const double at[3], double width,
                                KgsRealField field) {
  const KgsGrid *grid = &space->layout.grid;
  double centre[3], *values = kgs_values(space, field);
  kgs_snap_to_grid(grid, at, centre);
  KGS_ON_THREADS(space->options.threads, space->layout.slab.size, {
    double x[3], xi[3];
    kgs_position(grid, &space->layout.slab, item, x);
    values[item] = exp(-kgs_offset(grid, x, centre, xi) / (2 * width * width));
  });
}
