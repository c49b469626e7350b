/* The Filon scheme on three nodes, which interpolates ρ quadratically in time. With the symbols of
 * filon_symbols.h, a step is
 *
 *     kick(p₀, g₀)    drift(τ/2)    middle kick(p₁, g₁)    drift(τ/2)    kick(p̄₀, g₂)
 *
 * The middle kick adds the ponderomotive terms. With û and ρ from before it, for each axis l:
 *
 *     d_l = i k_l · smoothing        G_l = F⁻¹( d_l (û − (i/2) A p₁ ρ̂) )
 *     Θ gains   M_c (Re G_l)² + M_s (Im G_l)²
 *     û gains   2i A d_l F( ρ · (M_c Re G_l + i M_s Im G_l) )
 *
 * In d dimensions it takes 2 + d complex and 2 real pairs of transforms. */
#include "schemes/filon.h"
#include "spectral/gradient.h"
#include "spectral/phase.h"

static const KgsFilonScheme FILON4 = {3, {-1, 0, 1}, .nu0 = M_PI};

// clang-format off
#define TABLES(NEW, REUSE)                                                                         \
  NEW(RealSymbol, P_MIDDLE)  NEW(RealSymbol, G_MIDDLE)  NEW(RealSymbol, SMOOTHING)
KGS_DECLARE(TABLES, KGS_FILON_TABLES_END);

/* Within a step there is no preview, and ψ̂ is in flight. */
#define WORK(NEW, REUSE)                                                                           \
  REUSE(ComplexChannel, G_WITHIN, KGS_U_PREVIEW)  REUSE(ComplexChannel, G_ACROSS, KGS_PSI_HAT)
KGS_DECLARE(WORK, KGS_COMMON_END);
// clang-format on

#define G ((KgsComplexGradient){G_WITHIN, G_ACROSS})

static void symbols(const KgsEntry *at, const KgsFilonStep *filon) {
  KgsFilonSymbols s;
  kgs_set_filon_ends(at, filon, &s);
  kgs_set(at, P_MIDDLE, creal(s.p[1]));
  kgs_set(at, G_MIDDLE, s.g[1]);
  kgs_set(at, SMOOTHING, s.smoothing);
}

static void tabulate(const KgsStep *step) {
  KgsFilonStep filon = kgs_filon_step(&FILON4, step);
  kgs_set_psi_flow(step, KGS_DRIFT_PSI, filon.drifts[0]);
  KGS_TABULATE(step->space, symbols(at, &filon));
}

/* The plain kick of û. Sends Θ and G. */
KGS_KERNEL static void middle_kick(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), midway = kgs_complex_scratch(chunk);
  const double *p = kgs_at(chunk, P_MIDDLE), *g = kgs_at(chunk, G_MIDDLE),
               *a = kgs_at(chunk, KGS_KICK_A);
  const double *smoothing = kgs_at(chunk, SMOOTHING), *rho = kgs_at(chunk, KGS_RHO);
  double *theta = kgs_at(chunk, KGS_THETA);
  KGS_EACH (i, chunk) {
    double push = a[i] * p[i] * rho[i];
    kgs_put(midway, i, smoothing[i] * CMPLX(u.re[i], u.im[i] - push / 2));
    u.im[i] -= push;
    theta[i] = p[i] * u.re[i] + g[i] * rho[i];
  }
  kgs_send_gradient(chunk, midway, G);
}

/* Kicks ψ, and turns each G_l into the flux ρ (M_c Re G_l + i M_s Im G_l). */
KGS_KERNEL static void middle_products(KgsChunk *chunk, int dim, KgsGradientWeights M) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  double *theta = kgs_at(chunk, KGS_THETA);
  for (int l = 0; l < dim; l++) {
    KgsComplexes g = kgs_component(chunk, G, l);
    KGS_EACH (i, chunk) {
      theta[i] += M.c * kgs_square(g.re[i]) + M.s * kgs_square(g.im[i]);
      kgs_put(g, i, kgs_abs2(kgs_get(psi, i)) * CMPLX(M.c * g.re[i], M.s * g.im[i]));
    }
  }
  kgs_turn(chunk, psi, theta, kgs_at(chunk, KGS_VIA));
}

/* Gives û the divergence of the fluxes, and drifts it. */
KGS_KERNEL static void second_drift(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), e = kgs_at(chunk, KGS_DRIFT_U);
  KgsComplexes divergence = kgs_divergence(chunk, G);
  const double *a = kgs_at(chunk, KGS_KICK_A), *smoothing = kgs_at(chunk, SMOOTHING);
  KGS_EACH (i, chunk) {
    double complex gain = kgs_times_i(2 * a[i] * smoothing[i] * kgs_get(divergence, i));
    kgs_put(u, i, kgs_get(e, i) * (kgs_get(u, i) + gain));
  }
}

static void advance(const KgsStep *step) {
  KgsSpace *space = step->space;
  int dim = space->layout.grid.dim;
  KgsGradientWeights M = kgs_gradient_weights(&FILON4, step);
  KgsLanes psi = KGS_VIA.lanes, theta = KGS_THETA.lanes, g = kgs_gradient_lanes(space, G);

  kgs_filon_open(step);
  kgs_send_drifted_psi(space, KGS_DRIFT_PSI);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, theta | g), middle_kick(chunk));
  KGS_SWEEP(kgs_over_points(space, theta | g, psi | g), middle_products(chunk, dim, M));
  KGS_SWEEP(kgs_over_modes(space, g, 0), second_drift(chunk));
}

const KgsScheme kgs_filon4 = {
    .name = "filon4",
    .summary = "order 4 at fixed c and 3 uniformly",
    .traits = KGS_FILON_TRAITS,
    .order = 4,
    .tables = TABLES_END,
    .chirps = KGS_DRIFT_CHIRPS_END,
    .stages = {4, 6, 8},
    .tabulate = tabulate,
    .advance = advance,
    .land = kgs_land_psi,
    .close = kgs_filon_close,
};
