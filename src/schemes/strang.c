/* Strang splitting, the classical baseline. It loses accuracy where τc² is near a multiple of 2π.
 * With S = e^{−iταK/2},
 *
 *     ψ ← [S]ψ      r̂ = R F|ψ|²      ψ ← ψ exp( iτ Re F⁻¹( r̂ + φ(τΩ)(û − r̂) ) )
 *     û ← r̂ + e^{iτΩ}(û − r̂)      ψ ← [S]ψ */
#include "schemes/catalogue.h"
#include "schemes/kick.h"
#include "schemes/quadrature.h"

#define TABLES(NEW, REUSE) NEW(ComplexSymbol, E) NEW(ComplexSymbol, PHI) NEW(RealSymbol, R)
KGS_DECLARE(TABLES, 0);

static void symbols(const KgsEntry *at, const KgsStep *step, KgsDrift whole) {
  KgsMode mode = kgs_mode(&step->model, at->K);
  kgs_set(at, E, kgs_u_flow(whole, &mode));
  kgs_set(at, PHI, kgs_phi(step->tau * mode.Omega));
  kgs_set(at, R, mode.R);
}

static void tabulate(const KgsStep *step) {
  KgsDrift whole = kgs_drift(step, 1);
  kgs_set_psi_drift(step, 0, kgs_drift(step, 0.5L));
  KGS_TABULATE(step->space, symbols(at, step, whole));
}

KGS_KERNEL static void flow_at_fixed_density(KgsChunk *chunk, double tau) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), e = kgs_at(chunk, E), phi = kgs_at(chunk, PHI);
  const double *response = kgs_at(chunk, R), *rho = kgs_at(chunk, KGS_RHO);
  double *theta = kgs_at(chunk, KGS_THETA);
  KGS_EACH (i, chunk) {
    double r = response[i] * rho[i];
    double complex wave = kgs_get(u, i) - r;
    theta[i] = tau * (r + creal(kgs_get(phi, i) * wave));
    kgs_put(u, i, r + kgs_get(e, i) * wave);
  }
}

static void advance(const KgsStep *step) {
  KgsSpace *space = step->space;
  kgs_send_psi(step, 1);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes),
            flow_at_fixed_density(chunk, step->tau));
  kgs_send_kicked_psi(space, kgs_begin_kick(step, 0.5L, step->tau));
}

static KgsNeeds needs(const KgsScheme *scheme, const KgsModel *model, int dim) {
  (void)scheme, (void)model, (void)dim;
  return (KgsNeeds){.tables = TABLES_END, .chirps = 1, .cost = 3};
}

const KgsScheme kgs_strang = {
    .name = "strang",
    .summary = "classical splitting, not uniform in c",
    .traits = KGS_ANY_DISPERSION | KGS_DAMPS_PSI | KGS_KEEPS_MASS,
    .order = 2,
    .needs = needs,
    .tabulate = tabulate,
    .advance = advance,
    .land = kgs_land_psi,
};
