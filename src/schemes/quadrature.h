/* Polynomials, integrated exactly against a wave. Filon's quadrature takes the one through m
 * Lobatto nodes ξ_j in [−1, 1]. With the Legendre polynomials P_n, the spherical Bessel functions
 * j_n, and γ_n = 2n + 1 except that γ_{m−1} = m − 1,
 *
 *     ½ ∫ f(ξ) e^{ixξ/2} dξ ≈ Σ_j q_j(x) f(ξ_j)
 *     q_j(x) = W_j Σ_{n<m} γ_n iⁿ P_n(ξ_j) j_n(x/2)        W_j = 1 / (m (m − 1) P_{m−1}(ξ_j)²) */
#pragma once

#include "base/numbers.h"

enum { KGS_MOST_NODES = 7 };

typedef struct {
  int m;
  double W[KGS_MOST_NODES];
  long double h[KGS_MOST_NODES];                 /* (ξ_{j+1} − ξ_j)/2 */
  double factor[KGS_MOST_NODES][KGS_MOST_NODES]; /* of j_n in q_j, but for the i of odd n; else 0 */
} KgsQuadrature;

/* The nodes are −1, the roots of P′_{m−1}, and 1. */
KgsQuadrature kgs_quadrature(int m, const long double *nodes);

/* W_j, for one of them. */
double kgs_lobatto_weight(int m, long double node);

/* `wave` is e^{ix/2}. */
void kgs_filon_weights(const KgsQuadrature *rule, double x, double complex wave,
                       double complex q[KGS_MOST_NODES]);

/* The moment m_j(x) = ∫₀¹ s^j e^{ixs} ds, to round-off for every real x and j = 0, 1, 2. */
double complex kgs_moment(int j, double x);

/* φ₁(ix) and Ψ₂(ix) */
static inline double complex kgs_phi(double x) { return kgs_moment(0, x); }
static inline double complex kgs_Psi(double x) { return kgs_moment(1, x); }
