/* Kicks and drifts, from which the splitting schemes are made. A kick with symbols (p, g) is
 *
 *     ρ̂ = F|ψ|²      Θ = Re F⁻¹(p û + g ρ̂)      ψ ← ψ e^{iΘ}      û ← û − i A p̄ ρ̂
 *
 * and a drift is the free flow û ← E û, ψ̂ ← S ψ̂. Neither changes the mass.
 *
 * A Filon step opens with the kick (p, g_first) and ends with (p̄, g_last). A kick leaves ρ as it
 * is, so the last kick stays pending and merges with the next step's first into the single kick
 * (2 Re p, g_first + g_last + A Im p²). */
#pragma once

#include "schemes/scheme.h"

static const KgsComplexSymbol KGS_DRIFT_U = {0}, KGS_DRIFT_PSI = {2}, KGS_KICK_P = {4};
static const KgsRealSymbol KGS_KICK_A = {6}, KGS_G_FIRST = {7}, KGS_G_LAST = {8};
enum { KGS_KICK_TABLES = 9 };

/* ψ travels through KGS_VIA. While it rests in KGS_PSI, ρ and Θ take its channel. */
static const KgsRealChannel KGS_RHO = KGS_REAL_CHANNEL(KGS_WORK + KGS_FIELDS),
                            KGS_THETA = KGS_REAL_CHANNEL(KGS_WORK + KGS_FIELDS);

/* Receives ψ̂ and sends it on, after `drifts` drifts. */
void kgs_send_drifted_psi(KgsSpace *space, int drifts);

/* Sends ψ̂ as the last step left it, after `drifts` more drifts. */
void kgs_send_psi(const KgsStep *step, int drifts);

/* Receives ψ, keeps it in KGS_PSI and sends ρ. */
void kgs_send_density(KgsSpace *space);

/* Receives Θ and sends ψ e^{iΘ}. */
void kgs_send_kicked_psi(KgsSpace *space);

/* KgsScheme.land. A step ends with ψ in flight and its last drift still to come. */
void kgs_land_psi(const KgsStep *step);

/* The opening kick of a Filon step, with the pending one if there is one, and the drift of û that
 * follows. Sends ψ, which has yet to drift. */
void kgs_filon_open(const KgsStep *step);

/* KgsScheme.close for the Filon schemes. */
void kgs_filon_close(const KgsStep *step);
