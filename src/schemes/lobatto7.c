/* The Filon scheme on seven nodes: seven kicks (p_j, g_j) and six drifts, with the symbols of
 * filon_symbols.h. The middle kick has gradient terms for the free wave, G, and for the part of z
 * that follows ρ, B. With û and ρ from before it, p = p₃ and U = Re U₃, for each axis l:
 *
 *     d = i k_l · smoothing      G = F⁻¹( d (û − (i/2) A p ρ̂ − U ρ̂) )      B = F⁻¹( d R ρ̂ )
 *     f_c = M_c Re G + M_x B        f_s = M_s Im G        f_0 = M_x Re G + M_0 B
 *     D_c, D_s, D_0 = d F(ρ f_c), d F(ρ f_s), d F(ρ f_0)
 *     Θ gains   f_c Re G + f_s Im G + f_0 B + 2 F⁻¹( U D_c − R D_0 )
 *     û gains   2i A (D_c + i D_s)
 *
 * In d dimensions it takes 6 + d complex and 6 + d real pairs of transforms. */
#include "schemes/filon.h"
#include "spectral/gradient.h"
#include "spectral/phase.h"

#define INNER 0.468848793470714213803771881908766329L /* √((15 ∓ 2√15)/33) */
#define OUTER 0.830223896278566929872032213967465140L
static const KgsFilonScheme LOBATTO7 = {7, {-1, -OUTER, -INNER, 0, INNER, OUTER, 1}, 3 * M_PI};

// clang-format off
#define TABLES(NEW, REUSE)                                                                         \
  NEW(ComplexSymbol, E1)  NEW(ComplexSymbol, E2)                                                   \
  NEW(ComplexSymbol, P1)  NEW(ComplexSymbol, P2)  NEW(RealSymbol, P3)                              \
  NEW(RealSymbol, G_1)    NEW(RealSymbol, G_2)    NEW(RealSymbol, G_3)                             \
  NEW(RealSymbol, G_4)    NEW(RealSymbol, G_5)                                                     \
  NEW(RealSymbol, U)      NEW(RealSymbol, R)      NEW(RealSymbol, SMOOTHING)
KGS_DECLARE(TABLES, KGS_FILON_TABLES_END);

#define CHIRPS(NEW, REUSE) NEW(Chirp, S1)  NEW(Chirp, S2)
KGS_DECLARE(CHIRPS, KGS_DRIFT_CHIRPS_END);

/* Θ gathers in two parts while G and B go to the grid and come back as fluxes. */
#define WORK(NEW, REUSE)                                                                           \
  NEW(RealSpectrum, THETA_HAT)                    NEW(RealField, THETA_ON_GRID)                    \
  REUSE(ComplexChannel, G_WITHIN, KGS_U_PREVIEW)  REUSE(RealChannel, B_WITHIN, KGS_VIA)            \
  REUSE(ComplexChannel, G_ACROSS, KGS_PSI_HAT)    REUSE(RealChannel, B_ACROSS, KGS_VIA_IM)
KGS_DECLARE(WORK, KGS_COMMON_END);
// clang-format on

#define G ((KgsComplexGradient){G_WITHIN, G_ACROSS})
#define B ((KgsRealGradient){B_WITHIN, B_ACROSS})

static void symbols(const KgsEntry *at, const KgsFilonStep *filon) {
  KgsFilonSymbols s;
  kgs_set_filon_ends(at, filon, &s);
  kgs_set(at, E1, s.E[1]), kgs_set(at, P1, s.p[1]);
  kgs_set(at, E2, s.E[2]), kgs_set(at, P2, s.p[2]);
  const KgsRealSymbol g[] = {G_1, G_2, G_3, G_4, G_5};
  for (int j = 1; j <= 5; j++) kgs_set(at, g[j - 1], s.g[j]);
  kgs_set(at, P3, creal(s.p[3]));
  kgs_set(at, U, creal(s.U[3]));
  kgs_set(at, R, s.R);
  kgs_set(at, SMOOTHING, s.smoothing);
}

static void tabulate(const KgsStep *step) {
  KgsFilonStep filon = kgs_filon_step(&LOBATTO7, step);
  const KgsChirp S[] = {KGS_DRIFT_PSI, S1, S2};
  for (int j = 0; j < 3; j++) kgs_set_psi_flow(step, S[j], filon.drifts[j]);
  KGS_TABULATE(step->space, symbols(at, &filon));
}

/* The drift of ψ before a plain kick, the kick, and the drift of û after it. */
typedef struct {
  KgsChirp S;
  KgsComplexSymbol p;
  double side; /* −1 past the middle, where the kick has p̄ */
  KgsRealSymbol g;
  KgsComplexSymbol E;
} Node;

KGS_KERNEL static void inner_kick(KgsChunk *chunk, Node node) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), p_j = kgs_at(chunk, node.p), e = kgs_at(chunk, node.E);
  const double *g = kgs_at(chunk, node.g), *a = kgs_at(chunk, KGS_KICK_A),
               *rho = kgs_at(chunk, KGS_RHO);
  double *theta = kgs_at(chunk, KGS_THETA);
  KGS_EACH (i, chunk) {
    double complex p = CMPLX(p_j.re[i], node.side * p_j.im[i]), w = kgs_get(u, i);
    kgs_put(u, i, kgs_get(e, i) * (w - kgs_times_i(a[i] * rho[i] * conj(p))));
    theta[i] = creal(p * w) + g[i] * rho[i];
  }
}

static void pass_node(KgsSpace *space, Node node) {
  kgs_send_drifted_psi(space, node.S);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes), inner_kick(chunk, node));
  kgs_send_kicked_psi(space);
}

/* The plain middle kick of û. Sends G and B. */
KGS_KERNEL static void send_gradients(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), wave = kgs_complex_scratch(chunk);
  const double *p = kgs_at(chunk, P3), *g = kgs_at(chunk, G_3), *a = kgs_at(chunk, KGS_KICK_A);
  const double *steady = kgs_at(chunk, U), *r = kgs_at(chunk, R),
               *smoothing = kgs_at(chunk, SMOOTHING);
  const double *rho = kgs_at(chunk, KGS_RHO);
  double *theta = kgs_at(chunk, THETA_HAT), *follower = kgs_scratch(chunk);
  KGS_EACH (i, chunk) {
    double push = a[i] * p[i] * rho[i];
    kgs_put(wave, i, smoothing[i] * CMPLX(u.re[i] - steady[i] * rho[i], u.im[i] - push / 2));
    follower[i] = smoothing[i] * r[i] * rho[i];
    u.im[i] -= push;
    theta[i] = p[i] * u.re[i] + g[i] * rho[i];
  }
  kgs_send_gradient(chunk, wave, G);
  kgs_send_real_gradient(chunk, follower, B);
}

/* Turns each G into ρ (f_c + i f_s), and each B into ρ f_0. */
KGS_KERNEL static void make_fluxes(KgsChunk *chunk, int dim, KgsGradientWeights M) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  double *theta = kgs_at(chunk, THETA_ON_GRID);
  KGS_EACH (i, chunk) theta[i] = 0;
  for (int l = 0; l < dim; l++) {
    KgsComplexes g = kgs_component(chunk, G, l);
    double *b = kgs_real_component(chunk, B, l);
    KGS_EACH (i, chunk) {
      double f_c = M.c * g.re[i] + M.x * b[i], f_s = M.s * g.im[i];
      double f_0 = M.x * g.re[i] + M.zero * b[i], rho = kgs_abs2(kgs_get(psi, i));
      theta[i] += f_c * g.re[i] + f_s * g.im[i] + f_0 * b[i];
      kgs_put(g, i, rho * CMPLX(f_c, f_s));
      b[i] = rho * f_0;
    }
  }
}

/* Gives û and Θ the divergence of the fluxes, drifts û and sends Θ. */
KGS_KERNEL static void take_divergence(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), e = kgs_at(chunk, E2), d = kgs_divergence(chunk, G);
  const double *a = kgs_at(chunk, KGS_KICK_A), *smoothing = kgs_at(chunk, SMOOTHING);
  const double *steady = kgs_at(chunk, U), *r = kgs_at(chunk, R),
               *so_far = kgs_at(chunk, THETA_HAT);
  double *theta = kgs_at(chunk, KGS_THETA), *d_0 = kgs_real_divergence(chunk, B);
  KGS_EACH (i, chunk) {
    double complex gain = kgs_times_i(2 * a[i] * smoothing[i] * kgs_get(d, i));
    theta[i] = so_far[i] + 2 * smoothing[i] * (steady[i] * d.re[i] - r[i] * d_0[i]);
    kgs_put(u, i, kgs_get(e, i) * (kgs_get(u, i) + gain));
  }
}

KGS_KERNEL static void turn_by_both_parts(KgsChunk *chunk) {
  double *theta = kgs_at(chunk, KGS_THETA);
  const double *on_grid = kgs_at(chunk, THETA_ON_GRID);
  KGS_EACH (i, chunk) theta[i] += on_grid[i];
  kgs_turn(chunk, kgs_at(chunk, KGS_PSI), theta, kgs_at(chunk, KGS_VIA));
}

static void pass_middle(const KgsStep *step) {
  KgsSpace *space = step->space;
  int dim = space->layout.grid.dim;
  KgsGradientWeights M = kgs_gradient_weights(&LOBATTO7, step);
  KgsLanes gradients =
      KGS_TOGETHER(kgs_gradient_lanes(space, G), kgs_real_gradient_lanes(space, B));

  kgs_send_drifted_psi(space, S2);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, gradients), send_gradients(chunk));
  KGS_SWEEP(kgs_over_points(space, gradients, gradients), make_fluxes(chunk, dim, M));
  KGS_SWEEP(kgs_over_modes(space, gradients, KGS_THETA.lanes), take_divergence(chunk));
  KGS_SWEEP(kgs_over_points(space, KGS_THETA.lanes, KGS_VIA.lanes), turn_by_both_parts(chunk));
}

static void advance(const KgsStep *step) {
  kgs_filon_open(step);
  pass_node(step->space, (Node){KGS_DRIFT_PSI, P1, 1, G_1, E1});
  pass_node(step->space, (Node){S1, P2, 1, G_2, E2});
  pass_middle(step);
  pass_node(step->space, (Node){S2, P2, -1, G_4, E1});
  pass_node(step->space, (Node){S1, P1, -1, G_5, KGS_DRIFT_U});
}

const KgsScheme kgs_lobatto7 = {
    .name = "lobatto7",
    .summary = "order 4 at fixed c and 3 uniformly, also for strong data",
    .traits = KGS_FILON_TRAITS,
    .order = 4,
    .tables = TABLES_END,
    .chirps = CHIRPS_END,
    .arrays = {WORK_END, WORK_END, WORK_END},
    .stages = {3, 6, 9},
    .tabulate = tabulate,
    .advance = advance,
    .land = kgs_land_psi,
    .close = kgs_filon_close,
};
