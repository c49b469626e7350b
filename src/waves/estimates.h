/* What can be said of a solitary wave without computing it. Private to src/waves. */
#pragma once

#include "waves/shapes.h"
#include "waves/waves.h"

/* Z's images shift a wave by their own size, but φ's only by the square of theirs. So Z's edge
 * counts only above this, and not for m = 0, where Z reaches across any box. */
static const double KGS_LARGE_WELL_EDGE = 1e-2;

/* Ẑ over F(φ²) in a mode, for a wave with that (v·k)². */
static inline double kgs_moving_response(const KgsModel *model, double R, double Omega,
                                         double vk_squared) {
  return kgs_z_evolves(model) && R != 0 ? R / (1 - vk_squared / (Omega * Omega)) : R;
}

/* How far the top third of an axis's modes lies from the carrier q. */
static inline double kgs_room_for_modes(const KgsGrid *grid, const KgsModel *model,
                                        const KgsWave *wave, int axis) {
  return kgs_wave_number(grid, axis, grid->points[axis]) / 3 -
         fabs(wave->velocity[axis]) / (2 * model->alpha);
}

/* No wave of this velocity is lighter in open space. It is 0 where no bound is known. */
double kgs_least_mass(int dim, const KgsModel *model, const double velocity[3]);

/* For the wave's frequency, or if that is 0, for the stable wave of its mass. */
KgsEstimate kgs_estimate(const KgsGrid *grid, const KgsModel *model, const KgsWave *wave);

/* These two take the waves' estimates, and give orders of magnitude. */
double kgs_estimate_overlap(const KgsGrid *grid, const KgsWave *a, const KgsWave *b);
void kgs_estimate_edge_and_tail(const KgsGrid *grid, const KgsModel *model, KgsWave *wave);
