/* A drift is the free flow over a share h of the step: û ← e^{ihΩ} û, ψ̂ ← e^{−ihT − νh} ψ̂. */
#pragma once

#include "schemes/scheme.h"

typedef struct {
  double h;
  double complex carrier; /* e^{ihcm} */
  double decay;           /* e^{−νh} */
} KgsDrift;

KgsDrift kgs_drift(const KgsStep *step, long double share);

static inline double complex kgs_u_flow(KgsDrift drift, const KgsMode *mode) {
  return drift.carrier * kgs_cis(drift.h * mode->omega);
}

static inline double complex kgs_psi_flow(KgsDrift drift, const KgsMode *mode) {
  return drift.decay * kgs_cis(-drift.h * mode->T);
}

/* With damping, u drifts by exp( h [[0, Ω], [−Ω, −γ]] ) on (Re û, −Im û), which is
 *
 *     û ← E û + (γ/2Ω) Im E · conj(û)      E = e^{−γh/2} (cos hΛ + i (Ω/Λ) sin hΛ)
 *
 * with Λ² = Ω² − γ²/4. This gives E. */
double complex kgs_damped_u_flow(KgsDrift drift, double gamma, const KgsMode *mode);

/* A scheme numbers its distinct drifts of ψ from 0. Each is a chirp if s = 1, and else a table.
 * They come before the scheme's other symbols, so its needs start from these. */
KgsNeeds kgs_needs_of_psi_drifts(const KgsModel *model, int count);

/* Local. */
void kgs_set_psi_drift(const KgsStep *step, int number, KgsDrift drift);

/* For kernels over modes. `from` and `to` may be the same. */
void kgs_drift_psi(KgsChunk *chunk, const KgsStep *step, int number, KgsComplexes from,
                   KgsComplexes to);
