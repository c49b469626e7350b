/* Interpolates ρ linearly in time and integrates the carrier exactly against it. With x = τΩ,
 * p = τ (m₀(x) − m₁(x)) and g = (A/Ω)(τ/2 − Re p), a step is
 *
 *     kick(p, g)    drift(τ)    kick(p̄, g)
 *
 * It takes one complex and one real pair of transforms. */
#include "schemes/kick.h"

static void symbols(const KgsEntry *at, const KgsStep *step) {
  double K = at->K, tau = step->tau;
  double Omega = kgs_Omega(step->model.c, K), A = kgs_A(step->model.c, K), x = tau * Omega;
  double complex p = tau * (kgs_moment(0, x) - kgs_moment(1, x));
  double g = A / Omega * (tau / 2 - creal(p));
  kgs_set(at, KGS_DRIFT_U, kgs_u_flow(step, K));
  kgs_set(at, KGS_DRIFT_PSI, kgs_psi_flow(step, K));
  kgs_set(at, KGS_KICK_A, A);
  kgs_set(at, KGS_KICK_P, p);
  kgs_set(at, KGS_G_FIRST, g);
  kgs_set(at, KGS_G_LAST, g);
}

const KgsScheme kgs_filon2 = {
    .name = "filon2",
    .summary = "order 2 uniformly in c, conserves mass",
    .tables = KGS_KICK_TABLES,
    .symbols = symbols,
    .advance = kgs_filon_open,
    .land = kgs_land_psi,
    .close = kgs_filon_close,
};
