/* Kicks and drifts, from which the splitting schemes are made. A kick with symbols (p, g) is
 *
 *     ρ̂ = F|ψ|²      Θ = Re F⁻¹(p û + g ρ̂)      ψ ← ψ e^{iΘ}      û ← û − i A p̄ ρ̂
 *
 * and a drift is the free flow û ← E û, ψ̂ ← S ψ̂. Neither changes the mass. */
#pragma once

#include "schemes/scheme.h"

/* The first drift of a step, which is also its last. */
#define KGS_DRIFT_TABLES(NEW, REUSE) NEW(ComplexSymbol, KGS_DRIFT_U)
#define KGS_DRIFT_CHIRPS(NEW, REUSE) NEW(Chirp, KGS_DRIFT_PSI)
KGS_DECLARE(KGS_DRIFT_TABLES, 0);
KGS_DECLARE(KGS_DRIFT_CHIRPS, 0);

/* ψ travels through KGS_VIA. While it rests in KGS_PSI, ρ and Θ take its channel. */
#define KGS_KICK_WORK(NEW, REUSE)                                                                  \
  REUSE(RealChannel, KGS_RHO, KGS_VIA) REUSE(RealChannel, KGS_THETA, KGS_VIA)
KGS_DECLARE(KGS_KICK_WORK, KGS_COMMON_END);

/* For kernels: to = symbol · from, where the two may be the same. */
void kgs_multiply(KgsChunk *chunk, KgsComplexSymbol symbol, KgsComplexes from, KgsComplexes to);

/* Receives ψ̂ and sends it on, drifted by the chirp. */
void kgs_send_drifted_psi(KgsSpace *space, KgsChirp drift);

/* Sends ψ̂ as the last step left it, after `drifts` more drifts. */
void kgs_send_psi(const KgsStep *step, int drifts);

/* Receives ψ, keeps it in KGS_PSI and sends ρ. */
void kgs_send_density(KgsSpace *space);

/* Receives Θ and sends ψ e^{iΘ}. */
void kgs_send_kicked_psi(KgsSpace *space);

/* KgsScheme.land. A step ends with ψ in flight and its last drift still to come. */
void kgs_land_psi(const KgsStep *step);
