/* The symbols of every Filon scheme, from its nodes. A step is kick 0, drift τh₀, kick 1, …,
 * kick m − 1. With q_j, W_j and h_j of quadrature.h, χ and χ₂ of filter.h, x = τΩ and R̃ = R − β,
 *
 *     p_j = χ τ e^{−ixξ_j/2} q_j(x)        but p₀ gains (1 − χ) i/Ω, and p_{m−1} = p̄₀
 *     g_j = χ₂ ( τ W_j R̃ − Re(p_j U_j) )        U₀ = R        U_{j+1} = e^{iτh_jΩ} (U_j − i A p̄_j)
 *
 * U_j carries the steady response to a constant ρ through the step, and g makes the kicks exact for
 * it. Where z does not evolve, p = U = 0 and χ = χ₂. */
#pragma once

#include "schemes/filon.h"

/* What all modes of a step share. */
typedef struct {
  const KgsStep *step;
  KgsQuadrature rule;
  KgsDrift drifts[KGS_MOST_NODES / 2];    /* the later ones mirror these */
  KgsDrift to_middle[KGS_MOST_NODES / 2]; /* from each node before it */
} KgsFilonStep;

KgsFilonStep kgs_filon_step(const KgsFilon *scheme, const KgsStep *step);

typedef struct {
  double A, R_tilde;
  double complex E[KGS_MOST_NODES / 2]; /* the drifts of u */
  double complex p[KGS_MOST_NODES], U[KGS_MOST_NODES];
  double g[KGS_MOST_NODES];
  double smoothing; /* χ / (1 + (ν/(m − 1))²), for the gradients of a middle kick */
  double n; /* 1 / (1 + (τ max(ω − K/2, 0)/(m − 1))²), which fades waves far from the carrier */
} KgsFilonSymbols;

void kgs_filon_symbols(const KgsFilonStep *filon, double K, KgsFilonSymbols *symbols);

/* The weights of a middle kick's gradient terms. With θ = τcm, and for j < m − 1 the partial sums
 * Q_j = Σ_{i≤j} q_i(θ) − ½ Σ_i q_i(θ) and σ_j = Σ_{i≤j} W_i − ½, they are ατ³ times
 *
 *     M_c:  Σ h_j (Re Q_j)² − (θ − sin θ)/(2θ³)
 *     M_s:  Σ h_j (Im Q_j)² − (2θ + θ cos θ − 3 sin θ)/(2θ³)
 *     M_x:  Σ h_j σ_j Re Q_j − (2 sin(θ/2) − θ cos(θ/2))/θ³
 *     M_0:  Σ h_j σ_j² − 1/12 */
typedef struct {
  double c, s, x, zero;
} KgsGradientWeights;

KgsGradientWeights kgs_gradient_weights(const KgsFilon *scheme, const KgsStep *step);
