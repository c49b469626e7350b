/* Kicks at a fixed rate make false resonances: a mode grows exponentially where τ(αK + Ω) or 2ταK
 * is near a multiple of 2π. The filter takes the modes that the step cannot resolve out of the
 * interaction. With ν = |ατ|K and x = |τ|Ω, its two windows are
 *
 *     χ = fade( (ν + min(x, ν)) / ν₀ )        χ₂ = fade( 2ν / ν₀ )
 *
 * It changes symbols only, so it costs nothing and keeps the mass. */
#pragma once

#include "schemes/scheme.h"

typedef struct {
  double nu, chi, chi2;
} KgsWindows;

/* Falls smoothly from 1 at v = 1 to 0 at v = 2. */
KGS_INLINE double kgs_fade(double v) {
  double r = v < 1 ? 0 : v > 2 ? 1 : v - 1;
  return 1 - r * r * (3 - 2 * r);
}

KGS_INLINE KgsWindows kgs_windows(const KgsStep *step, double nu0, double K) {
  double nu = fabs(step->model.alpha * step->tau) * K;
  double x = fabs(step->tau) * kgs_Omega(step->model.c, K);
  if (!step->filter) return (KgsWindows){nu, 1, 1};
  return (KgsWindows){nu, kgs_fade((nu + (x < nu ? x : nu)) / nu0), kgs_fade(2 * nu / nu0)};
}
