/* Kicks at a fixed rate make false resonances: a mode grows exponentially where τ(T + Ω) or 2τT is
 * near a multiple of 2π. The filter takes the modes that the step cannot resolve out of the
 * interaction. With ν = |τT| and x = |τ|Ω, its two windows are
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

/* An infinite ν₀ leaves both windows open. */
KGS_INLINE KgsWindows kgs_windows(double tau, double nu0, double T, double Omega) {
  double nu = fabs(tau * T), x = fabs(tau) * Omega;
  return (KgsWindows){nu, kgs_fade((nu + (x < nu ? x : nu)) / nu0), kgs_fade(2 * nu / nu0)};
}

static inline KgsWindows kgs_step_windows(const KgsStep *step, const KgsMode *mode) {
  return kgs_windows(step->tau, step->filter ? step->scheme->nu0 : INFINITY, mode->T, mode->Omega);
}
