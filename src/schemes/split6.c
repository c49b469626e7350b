/* The splitting of order 6 by Blanes and Moan (2002, SRKN₁₁ᵇ), for steps that resolve the carrier.
 * With χ of filter.h, twelve kicks (χτb_j, 0) alternate with eleven drifts τa_j:
 *
 *     ψ ← ψ exp( iτb_j F⁻¹(χ Re û) )        û ← û − iτb_j χ A F|ψ|²
 *
 * The phase does not depend on ρ, so z goes to the grid with ψ, and ρ comes back with it: a kick
 * takes two sweeps, with one complex and one real pair of transforms. The last kick stays pending,
 * and merges with the next step's first.
 *
 * With damping, u drifts by exp( h [[0, Ω], [−Ω, −γ]] ) on (Re û, −Im û), which is
 *
 *     û ← E û + (γ/2Ω) Im E · conj(û)      E = e^{−γh/2} (cos hΛ + i (Ω/Λ) sin hΛ)
 *
 * with Λ² = Ω² − γ²/4. */
#include "schemes/filter.h"
#include "schemes/kick.h"
#include "spectral/phase.h"

enum { DRIFTS = 11, DISTINCT = 6 };

/* Both lists are symmetric, and their sixth entries make them add up to 1. */
static const long double a[] = {0.123229775946271L, 0.290553797799558L, -0.127049212625417L,
                                -0.246331761062075L, 0.357208872795928L};
static const long double b[] = {0.0414649985182624L, 0.198128671918067L, -0.0400061921041533L,
                                0.0752539843015807L, -0.0115113874206879L};

static long double sum(const long double *five) {
  return five[0] + five[1] + five[2] + five[3] + five[4];
}

static int mirrored(int j, int count) { return j < count - 1 - j ? j : count - 1 - j; }

static double kick_length(const KgsStep *step, int j) {
  j = mirrored(j, DRIFTS + 1);
  return (double)(step->exact_tau * (j < 5 ? b[j] : 0.5L - sum(b)));
}

// clang-format off
#define SIX(NEW, type, X)                                                                          \
  NEW(type, X##0)  NEW(type, X##1)  NEW(type, X##2)  NEW(type, X##3)  NEW(type, X##4)  NEW(type, X##5)
#define TABLES(NEW, REUSE) NEW(RealSymbol, CHI)  NEW(RealSymbol, A)  SIX(NEW, ComplexSymbol, E)
#define CHIRPS(NEW, REUSE) SIX(NEW, Chirp, S)
KGS_DECLARE(TABLES, 0);
KGS_DECLARE(CHIRPS, 0);

#define WORK(NEW, REUSE) REUSE(RealChannel, Z, KGS_U_PREVIEW)  REUSE(RealChannel, RHO, Z)
KGS_DECLARE(WORK, KGS_COMMON_END);
// clang-format on

#define E(j) ((const KgsComplexSymbol[]){E0, E1, E2, E3, E4, E5}[mirrored(j, DRIFTS)])
#define S(j) ((const KgsChirp[]){S0, S1, S2, S3, S4, S5}[mirrored(j, DRIFTS)])

/* Λ is Ω less a shift that does not cancel, so that the carrier keeps its digits. */
static double complex damped_flow(const KgsStep *step, KgsDrift drift, double K) {
  double half = step->damping.gamma / 2, Omega = kgs_Omega(step->model.c, K), h = drift.h;
  if (half == 0) return kgs_u_flow(step, drift, K);
  double Lambda = sqrt(fabs((Omega - half) * (Omega + half)));
  if (Omega <= half) { // in terms of the slower mode, which neither overflows nor cancels
    double slow = exp(-h * Omega * Omega / (half + Lambda)), apart = expm1(-2 * h * Lambda);
    return slow * CMPLX(1 + apart / 2, Omega * (Lambda > 0 ? -apart / (2 * Lambda) : h));
  }
  double complex wave = 2 * Lambda < Omega ? kgs_cis(h * Lambda)
                                           : kgs_u_flow(step, drift, K) *
                                                 kgs_cis(-h * half * half / (Omega + Lambda));
  return exp(-h * half) * CMPLX(creal(wave), Omega / Lambda * cimag(wave));
}

static void symbols(const KgsEntry *at, const KgsStep *step, const KgsDrift *drifts) {
  double K = at->K;
  kgs_set(at, CHI, kgs_windows(step, 3 * M_PI, K).chi);
  kgs_set(at, A, kgs_A(step->model.c, K));
  for (int j = 0; j < DISTINCT; j++) kgs_set(at, E(j), damped_flow(step, drifts[j], K));
}

static void tabulate(const KgsStep *step) {
  KgsDrift drifts[DISTINCT];
  for (int j = 0; j < DISTINCT; j++) drifts[j] = kgs_drift(step, j < 5 ? a[j] : 1 - 2 * sum(a));
  for (int j = 0; j < DISTINCT; j++) kgs_set_psi_flow(step, S(j), drifts[j]);
  KGS_TABULATE(step->space, symbols(at, step, drifts));
}

/* Receives ψ̂ and ρ̂, finishes a kick of that length, makes drift j, and leaves the next kick's z.
 * γ/2Ω is `friction` times A. */
KGS_KERNEL static void finish_kick(KgsChunk *chunk, const KgsStep *step, double length, int j,
                                   KgsComplexes psi) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), e = kgs_at(chunk, E(j));
  const double *chi = kgs_at(chunk, CHI), *factor = kgs_at(chunk, A), *rho = kgs_at(chunk, RHO);
  double *z = kgs_at(chunk, Z), friction = step->damping.gamma / (2 * kgs_square(step->model.c));
  KGS_EACH (i, chunk) {
    double complex w = CMPLX(u.re[i], u.im[i] - length * chi[i] * factor[i] * rho[i]);
    double complex drifted = kgs_get(e, i) * w + friction * factor[i] * e.im[i] * conj(w);
    kgs_put(u, i, drifted);
    z[i] = chi[i] * creal(drifted);
  }
  kgs_multiply_by_chirp(chunk, S(j), kgs_at(chunk, KGS_VIA), psi);
}

KGS_KERNEL static void first_z(KgsChunk *chunk) {
  const double *chi = kgs_at(chunk, CHI), *z_hat = kgs_at(chunk, KGS_U_HAT).re;
  double *z = kgs_at(chunk, Z);
  KGS_EACH (i, chunk) z[i] = chi[i] * z_hat[i];
}

/* Receives ψ and z, turns the one by the other, and leaves ρ. */
KGS_KERNEL static void kick_psi(KgsChunk *chunk, double length, KgsComplexes kicked) {
  KgsComplexes psi = kgs_at(chunk, KGS_VIA);
  const double *z = kgs_at(chunk, Z);
  double *theta = kgs_scratch(chunk), *rho = kgs_at(chunk, RHO);
  KGS_EACH (i, chunk) {
    theta[i] = length * z[i];
    rho[i] = kgs_abs2(kgs_get(psi, i));
  }
  kgs_turn(chunk, psi, theta, kicked);
}

static KgsLanes lanes(void) { return KGS_TOGETHER(KGS_VIA.lanes, Z.lanes); }

static void send_state(KgsSpace *space) {
  KGS_SWEEP(kgs_over_modes(space, 0, lanes()),
            (kgs_copy_complex(chunk, kgs_at(chunk, KGS_PSI_HAT), kgs_at(chunk, KGS_VIA)),
             first_z(chunk)));
}

static void finish_and_send(const KgsStep *step, double length, int j) {
  KGS_SWEEP(kgs_over_modes(step->space, lanes(), lanes()),
            finish_kick(chunk, step, length, j, kgs_at(chunk, KGS_VIA)));
}

/* A step ends with its last kick but one in flight, and its last drift still to come. */
static void advance(const KgsStep *step) {
  if (step->in_flight)
    finish_and_send(step, kick_length(step, DRIFTS - 1), DRIFTS - 1);
  else
    send_state(step->space);
  for (int j = 0; j < DRIFTS; j++) {
    double length = kick_length(step, j) * (j == 0 && step->pending ? 2 : 1);
    KGS_SWEEP(kgs_over_points(step->space, lanes(), lanes()),
              kick_psi(chunk, length, kgs_at(chunk, KGS_VIA)));
    if (j < DRIFTS - 1) finish_and_send(step, length, j);
  }
}

static void land(const KgsStep *step) {
  double length = kick_length(step, DRIFTS - 1);
  KGS_SWEEP(kgs_over_modes(step->space, lanes(), 0),
            finish_kick(chunk, step, length, DRIFTS - 1, kgs_at(chunk, KGS_PSI_HAT)));
}

KGS_KERNEL static void preview_kicked_u(KgsChunk *chunk, double length) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), preview = kgs_at(chunk, KGS_U_PREVIEW);
  const double *chi = kgs_at(chunk, CHI), *factor = kgs_at(chunk, A), *rho = kgs_at(chunk, KGS_RHO);
  KGS_EACH (i, chunk)
    kgs_put(preview, i, CMPLX(u.re[i], u.im[i] - length * chi[i] * factor[i] * rho[i]));
}

/* The preview takes the place of RHO, so ρ goes another way. */
static void close_kick(const KgsStep *step) {
  double length = kick_length(step, DRIFTS);
  send_state(step->space);
  KGS_SWEEP(kgs_over_points(step->space, lanes(), KGS_RHO.lanes),
            (kick_psi(chunk, length, kgs_at(chunk, KGS_PSI)),
             kgs_copy(chunk, kgs_at(chunk, RHO), kgs_at(chunk, KGS_RHO))));
  KGS_SWEEP(kgs_over_modes(step->space, KGS_RHO.lanes, 0), preview_kicked_u(chunk, length));
}

const KgsScheme kgs_split6 = {
    .name = "split6",
    .summary = "order 6, for steps that resolve the carrier",
    .traits = KGS_ANY_DISPERSION | KGS_DAMPS_PSI | KGS_DAMPS_Z | KGS_KEEPS_MASS | KGS_FILTERS |
              KGS_REVERSIBLE,
    .order = 6,
    .most_turn = 4,
    .tables = TABLES_END,
    .chirps = CHIRPS_END,
    .tabulate = tabulate,
    .advance = advance,
    .land = land,
    .close = close_kick,
};
