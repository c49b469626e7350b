/* A kick with the symbols (p, g), at the time t and with the length τW, is
 *
 *     ρ̂ = F|ψ|²      Θ = Re F⁻¹(p û + g ρ̂) − τW V(x, t)      ψ ← ψ e^{iΘ}      û ← û − i A p̄ ρ̂
 *
 * It changes neither ρ nor the mass. In general it takes four sweeps: ψ goes to the grid, ρ to the
 * modes, Θ to the grid, and ψ back to the modes, where it drifts. */
#pragma once

#include "schemes/drift.h"

/* ψ travels through KGS_VIA. While it rests in KGS_PSI, ρ and Θ take its channel. */
#define KGS_KICK_WORK(NEW, REUSE)                                                                  \
  REUSE(RealChannel, KGS_RHO, KGS_VIA) REUSE(RealChannel, KGS_THETA, KGS_VIA)
KGS_DECLARE(KGS_KICK_WORK, KGS_COMMON_END);

/* For KgsNeeds.cost: three pairs of real transforms, and the passes over ψ at rest. */
#define KGS_COST_OF_KICK 3.3

/* The kick of one mode: its û afterwards, and its part of Θ. */
KGS_INLINE double complex kgs_kicked_u(double complex u, double rho, double A, double complex p) {
  return u - kgs_times_i(A * rho * conj(p));
}

KGS_INLINE double kgs_kick_angle(double complex u, double rho, double complex p, double g) {
  return creal(p * u) + g * rho;
}

/* What a kick needs on the grid. */
typedef struct {
  const KgsPotential *V;
  double length; /* τW */
} KgsKick;

/* Begins the kick that lies a share `place` of τ after step->t, by setting the potential's time. */
KgsKick kgs_begin_kick(const KgsStep *step, long double place, double length);

/* For kernels over points: adds the potential's part to Θ, and sets `to` = ψ e^{iΘ}. */
void kgs_turn_psi(KgsChunk *chunk, KgsKick kick, KgsComplexes psi, double *theta, KgsComplexes to);

/* The sweeps. A step ends with ψ in flight, and with its last drift, number 0, still to come. */

/* Sends ψ̂ as the last step left it, after `drifts` more of drift 0. */
void kgs_send_psi(const KgsStep *step, int drifts);

/* Receives ψ̂ and sends it on, after the drift of that number. */
void kgs_send_drifted_psi(const KgsStep *step, int number);

/* Receives ψ, keeps it in KGS_PSI and sends ρ. */
void kgs_send_density(KgsSpace *space);

/* Receives Θ, and sends ψ e^{iΘ} */
void kgs_send_kicked_psi(KgsSpace *space, KgsKick kick);

/* or leaves that in the preview. */
void kgs_preview_kicked_psi(KgsSpace *space, KgsKick kick);

/* KgsScheme.land. */
void kgs_land_psi(const KgsStep *step);

/* Of `count` kicks or drifts in a symmetric step: the j-th or its mirror image, whichever is first.
 */
static inline int kgs_mirrored(int j, int count) { return (int)kgs_min(j, count - 1 - j); }
