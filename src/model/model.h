/* The equations,
 *
 *     c⁻² z_tt − Δz + c² z = |ψ|²        i ψ_t + α Δψ + z ψ = 0,
 *
 * and their symbols, as functions of K = |k|². With u = z − i Ω⁻¹ z_t and ρ = |ψ|², the first
 * equation is u_t = iΩu − iAρ. */
#pragma once

#include "base/numbers.h"
#include "base/status.h"

typedef struct {
  double c, alpha;
} KgsModel;

/* With damping the equations are
 *
 *     c⁻² (z_tt + γ z_t) − Δz + c² z = |ψ|²        i ψ_t + α Δψ + z ψ + i ν ψ = 0. */
typedef struct {
  double nu, gamma;
} KgsDamping;

KgsStatus kgs_model_check(const KgsModel *model);

/* ω = Ω − c², in a form that does not cancel. */
KGS_INLINE double kgs_omega(double c, double K) { return c * K / (sqrt(c * c + K) + c); }

/* Ω = c √(c² + K) */
KGS_INLINE double kgs_Omega(double c, double K) { return c * sqrt(c * c + K); }

/* A = c²/Ω */
KGS_INLINE double kgs_A(double c, double K) { return c / sqrt(c * c + K); }

/* The carrier e^{itc²}. At c = 10⁴ and t = 1 its phase is 10⁸, of which a double would lose eight
 * digits, so t must be a long double from the start. */
double complex kgs_carrier(double c, long double t);

/* The moment m_j(x) = ∫₀¹ s^j e^{ixs} ds, to round-off for every real x and j = 0, 1, 2. */
double complex kgs_moment(int j, double x);

/* φ₁(ix) and Ψ₂(ix) */
static inline double complex kgs_phi(double x) { return kgs_moment(0, x); }
static inline double complex kgs_Psi(double x) { return kgs_moment(1, x); }
