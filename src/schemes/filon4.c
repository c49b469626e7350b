/* Interpolates ρ quadratically in time and integrates the carrier exactly against it. With
 * h = τ/2, a step is
 *
 *     kick(p₀, g₀)    drift(h)    middle kick(p₁, g₁)    drift(h)    kick(p̄₀, g₂)
 *
 * The middle kick adds the ponderomotive terms. With û and ρ from before it, for each axis l:
 *
 *     d_l = i k_l / (1 + (ατK/2)²)        G_l = F⁻¹( d_l (û − (i/2) A p₁ ρ̂) )
 *     Θ gains   M_c (Re G_l)² + M_s (Im G_l)²
 *     û gains   2i A d_l F( ρ · (M_c Re G_l + i M_s Im G_l) )
 *
 * In d dimensions it takes 2 + d complex and 2 real pairs of transforms. */
#include "schemes/kick.h"
#include "spectral/phase.h"

static const KgsRealSymbol P_MIDDLE = {KGS_KICK_TABLES}, G_MIDDLE = {KGS_KICK_TABLES + 1},
                           DAMPING = {KGS_KICK_TABLES + 2};

static const KgsComplexChannel G[3] = {KGS_COMPLEX_CHANNEL(KGS_WORK),
                                       KGS_COMPLEX_CHANNEL(KGS_WORK + 6),
                                       KGS_COMPLEX_CHANNEL(KGS_WORK + 8)};

static void symbols(const KgsEntry *at, const KgsStep *step) {
  double K = at->K, tau = step->tau;
  double Omega = kgs_Omega(step->model.c, K), A = kgs_A(step->model.c, K), x = tau * Omega;
  double complex m0 = kgs_moment(0, x), m1 = kgs_moment(1, x), m2 = kgs_moment(2, x);
  double complex p[3] = {tau * (m0 - 3 * m1 + 2 * m2),
                         4 * tau * creal(kgs_cis(-x / 2) * (m1 - m2))};
  p[2] = conj(p[0]);

  // g makes the kicks exact for a constant ρ, whose steady state U they carry along.
  const double weight[3] = {1. / 6, 2. / 3, 1. / 6};
  const KgsRealSymbol g[3] = {KGS_G_FIRST, G_MIDDLE, KGS_G_LAST};
  double complex E = kgs_u_half_flow(step, K), U = A / Omega;
  for (int j = 0; j < 3; j++) {
    kgs_set(at, g[j], tau * weight[j] * A / Omega - creal(p[j] * U));
    U = E * (U - kgs_times_i(A * conj(p[j])));
  }
  kgs_set(at, KGS_DRIFT_U, E);
  kgs_set(at, KGS_DRIFT_PSI, kgs_psi_half_flow(step, K));
  kgs_set(at, KGS_KICK_A, A);
  kgs_set(at, KGS_KICK_P, p[0]);
  kgs_set(at, P_MIDDLE, creal(p[1]));
  kgs_set(at, DAMPING, 1 / (1 + kgs_square(step->model.alpha * tau * K / 2)));
}

typedef struct {
  double c, s;
} Ponderomotive;

/* M_c and M_s, as functions of ϑ = c²h. The closed forms cancel for small ϑ. */
static Ponderomotive ponderomotive(const KgsStep *step) {
  static const Ponderomotive series[] = {{1. / 72, 0},
                                         {-1. / 360, -1. / 360},
                                         {1. / 6300, 1. / 2520},
                                         {-1. / 340200, -1. / 37800},
                                         {-1. / 13097700, 1. / 935550},
                                         {1. / 170270100, -1. / 34054020}};
  double h = step->tau / 2, c2 = kgs_square(step->model.c), t = c2 * h;
  Ponderomotive M = {0, 0};
  if (t < 0.2) {
    for (int n = KGS_COUNT(series) - 1; n >= 0; n--)
      M = (Ponderomotive){M.c * t * t + series[n].c, M.s * t * t + series[n].s};
    M = (Ponderomotive){8 * h * h * h * M.c, 8 * h * h * h * M.s};
  } else {
    double s = cimag(step->half_carrier), k = creal(step->half_carrier), c6 = c2 * c2 * c2;
    double C1 = 4 * h * (s - t * k) / (t * t * t), C0 = s / c2 - C1 / 2, S2 = t * C1 / 4;
    M.c = (s * k - t + 2 * t * s * s) / (2 * c6) - h * C0 * (C0 + C1);
    M.s = (3 * s * k - 2 * t * k * k - t) / (2 * c6) + h * S2 * S2;
  }
  return (Ponderomotive){2 * step->model.alpha * M.c, 2 * step->model.alpha * M.s};
}

/* The plain kick of û. Sends Θ and each G_l. */
KGS_KERNEL static void middle_kick(KgsRun *run, int dim) {
  KgsComplexes u = kgs_at(run, KGS_U_HAT), midway = kgs_complex_scratch(run);
  const double *p = kgs_at(run, P_MIDDLE), *g = kgs_at(run, G_MIDDLE), *a = kgs_at(run, KGS_KICK_A);
  const double *damping = kgs_at(run, DAMPING), *rho = kgs_at(run, KGS_RHO);
  double *theta = kgs_at(run, KGS_THETA);
  KGS_EACH (i, run) {
    double push = a[i] * p[i] * rho[i];
    kgs_put(midway, i, damping[i] * CMPLX(u.re[i], u.im[i] - push / 2));
    u.im[i] -= push;
    theta[i] = p[i] * u.re[i] + g[i] * rho[i];
  }
  for (int l = 0; l < dim; l++) kgs_differentiate(run, l, midway, kgs_at(run, G[l]));
}

/* Kicks ψ, and turns each G_l into the flux ρ (M_c Re G_l + i M_s Im G_l). */
KGS_KERNEL static void middle_products(KgsRun *run, int dim, Ponderomotive M) {
  KgsComplexes psi = kgs_at(run, KGS_PSI);
  double *theta = kgs_at(run, KGS_THETA);
  for (int l = 0; l < dim; l++) {
    KgsComplexes g = kgs_at(run, G[l]);
    KGS_EACH (i, run) {
      theta[i] += M.c * kgs_square(g.re[i]) + M.s * kgs_square(g.im[i]);
      kgs_put(g, i, kgs_abs2(kgs_get(psi, i)) * CMPLX(M.c * g.re[i], M.s * g.im[i]));
    }
  }
  kgs_turn(run, psi, theta, kgs_at(run, KGS_VIA));
}

/* Gives û the divergence of the fluxes, and drifts it. */
KGS_KERNEL static void second_drift(KgsRun *run, int dim) {
  KgsComplexes u = kgs_at(run, KGS_U_HAT), e = kgs_at(run, KGS_DRIFT_U);
  KgsComplexes derivative = kgs_complex_scratch(run);
  const double *a = kgs_at(run, KGS_KICK_A), *damping = kgs_at(run, DAMPING);
  for (int l = 0; l < dim; l++) {
    kgs_differentiate(run, l, kgs_at(run, G[l]), derivative);
    KGS_EACH (i, run)
      kgs_put(u, i, kgs_get(u, i) + kgs_times_i(2 * a[i] * damping[i] * kgs_get(derivative, i)));
  }
  KGS_EACH (i, run) kgs_put(u, i, kgs_get(e, i) * kgs_get(u, i));
}

static void advance(const KgsStep *step) {
  KgsSpace *space = step->space;
  int dim = space->layout.grid.dim;
  Ponderomotive M = ponderomotive(step);
  KgsLanes psi = KGS_VIA.lanes, theta = KGS_THETA.lanes, g = 0;
  for (int l = 0; l < dim; l++) g |= G[l].lanes;

  kgs_filon_open(step);
  kgs_send_drifted_psi(space, 1);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, theta | g), middle_kick(run, dim));
  KGS_SWEEP(kgs_over_points(space, theta | g, psi | g), middle_products(run, dim, M));
  KGS_SWEEP(kgs_over_modes(space, g, 0), second_drift(run, dim));
}

const KgsScheme kgs_filon4 = {
    .name = "filon4",
    .summary = "order 4 at fixed c and 3 uniformly, conserves mass",
    .tables = KGS_KICK_TABLES + 3,
    .work = {6, 8, 10},
    .symbols = symbols,
    .advance = advance,
    .land = kgs_land_psi,
    .close = kgs_filon_close,
};
