/* A solitary wave, for α > 0, a frequency λ > 0 and a velocity |V| < c. With ξ = x − x₀ − Vt taken
 * to the nearest periodic image, and q = V/(2α):
 *
 *     ψ = φ(ξ) exp( i(q·ξ + (λ + α|q|²)t + phase) )        z = Z(ξ)        z_t = −V·∇Z
 *     Ẑ = F(φ²) / (c² + K − (V·k)²/c²)                     (λ + αK) φ̂ = F(Zφ) */
#pragma once

#include "waves/shapes.h"

typedef struct {
  KgsLabel label;         /* its entry in the list, for messages */
  double frequency, mass; /* one is given; the other is 0 until the wave is computed */
  double at[3], velocity[3], phase;

  /* How good it is: */
  double residual; /* ‖(λ − αΔ)φ − Zφ‖ / ‖Zφ‖ */
  double edge;     /* the share of its height that is left half a box away */
  double tail;     /* the share of ψ's norm in the top third of the modes, or beyond */
  double overlap; /* ∫ φ |ψ of the earlier waves|, over the mean mass of it and its neighbour */
  int neighbour;  /* the nearest of the earlier waves */
} KgsWave;

/* How far the top third of an axis's modes lies from the carrier q. */
static inline double kgs_room_for_modes(const KgsGrid *grid, const KgsModel *model,
                                        const KgsWave *wave, int axis) {
  return kgs_wave_number(grid, axis, grid->points[axis]) / 3 -
         fabs(wave->velocity[axis]) / (2 * model->alpha);
}
