/* The first-order uniformly accurate scheme of M. Cabrera Calvo. With w = uⁿ and v = ψⁿ,
 *
 *     uⁿ⁺¹ = [E]( w − iτ [A]( v̄ · [φ(a)]v ) )
 *     ψⁿ⁺¹ = [S]( v + (iτ/2) v · ( [φ(b₊)]w + [φ(b₋)]w̄ ) )
 *
 * where a = −τ(K + c²) and b± = τ(K/2 ± Ω). It takes 5 complex transforms. */
#include "schemes/catalogue.h"
#include "schemes/drift.h"
#include "schemes/quadrature.h"

// clang-format off
#define TABLES(NEW, REUSE)                                                                         \
  NEW(ComplexSymbol, E)      NEW(ComplexSymbol, S)         NEW(RealSymbol, A)                      \
  NEW(ComplexSymbol, PHI_A)  NEW(ComplexSymbol, PHI_PLUS)  NEW(ComplexSymbol, PHI_MINUS)
KGS_DECLARE(TABLES, 0);

/* To the grid go v, [φ(a)]v and the bracket in ψⁿ⁺¹. Back come the two products. */
#define WORK(NEW, REUSE)                                                                           \
  NEW(ComplexChannel, V)  NEW(ComplexChannel, FOR_U)  NEW(ComplexChannel, FOR_PSI)
KGS_DECLARE(WORK, KGS_STATE_END);
// clang-format on

static void symbols(const KgsEntry *at, const KgsStep *step, KgsDrift whole) {
  KgsMode mode = kgs_mode(&step->model, at->K);
  double K = at->K, c2 = kgs_carrier_frequency(&step->model), tau = step->tau, Omega = mode.Omega;
  kgs_set(at, E, kgs_u_flow(whole, &mode));
  kgs_set(at, S, kgs_psi_flow(whole, &mode));
  kgs_set(at, A, mode.A);
  kgs_set(at, PHI_A, kgs_phi(-tau * (K + c2)));
  kgs_set(at, PHI_PLUS, kgs_phi(tau * (K / 2 + Omega)));
  kgs_set(at, PHI_MINUS, kgs_phi(tau * (K / 2 - Omega)));
}

static void tabulate(const KgsStep *step) {
  KgsDrift whole = kgs_drift(step, 1);
  KGS_TABULATE(step->space, symbols(at, step, whole));
}

KGS_KERNEL static void make_factors(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  KgsComplexes phi_a = kgs_at(chunk, PHI_A);
  KgsComplexes phi_plus = kgs_at(chunk, PHI_PLUS), phi_minus = kgs_at(chunk, PHI_MINUS);
  KgsComplexes plain = kgs_at(chunk, V), for_u = kgs_at(chunk, FOR_U),
               for_psi = kgs_at(chunk, FOR_PSI);
  KGS_EACH (i, chunk) {
    double complex w = kgs_get(u, i), v = kgs_get(psi, i);
    kgs_put(plain, i, v);
    kgs_put(for_u, i, kgs_get(phi_a, i) * v);
    kgs_put(for_psi, i, kgs_get(phi_plus, i) * w + kgs_get(phi_minus, i) * conj(w));
  }
}

KGS_KERNEL static void multiply(KgsChunk *chunk) {
  KgsComplexes v = kgs_at(chunk, V), for_u = kgs_at(chunk, FOR_U), for_psi = kgs_at(chunk, FOR_PSI);
  KGS_EACH (i, chunk) {
    kgs_put(for_u, i, conj(kgs_get(v, i)) * kgs_get(for_u, i));
    kgs_put(for_psi, i, kgs_get(v, i) * kgs_get(for_psi, i));
  }
}

KGS_KERNEL static void update(KgsChunk *chunk, double tau) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  KgsComplexes for_u = kgs_at(chunk, FOR_U), for_psi = kgs_at(chunk, FOR_PSI);
  KgsComplexes e = kgs_at(chunk, E), s = kgs_at(chunk, S);
  const double *a = kgs_at(chunk, A);
  KGS_EACH (i, chunk) {
    double complex w = kgs_get(u, i), v = kgs_get(psi, i);
    kgs_put(u, i, kgs_get(e, i) * (w - kgs_times_i(tau * a[i] * kgs_get(for_u, i))));
    kgs_put(psi, i, kgs_get(s, i) * (v + kgs_times_i(tau / 2 * kgs_get(for_psi, i))));
  }
}

static void land(const KgsStep *step) {
  KGS_SWEEP(kgs_over_modes(step->space, FOR_U.lanes | FOR_PSI.lanes, 0), update(chunk, step->tau));
}

/* The products stay in flight, so that their update shares a sweep with the next step's factors. */
static void advance(const KgsStep *step) {
  KgsLanes products = FOR_U.lanes | FOR_PSI.lanes, factors = V.lanes | products;
  if (step->in_flight)
    KGS_SWEEP(kgs_over_modes(step->space, products, factors),
              (update(chunk, step->tau), make_factors(chunk)));
  else
    KGS_SWEEP(kgs_over_modes(step->space, 0, factors), make_factors(chunk));
  KGS_SWEEP(kgs_over_points(step->space, factors, products), multiply(chunk));
}

static KgsNeeds needs(const KgsScheme *scheme, const KgsModel *model, int dim) {
  (void)scheme, (void)model, (void)dim;
  return (KgsNeeds){.tables = TABLES_END, .arrays = WORK_END, .cost = 5};
}

const KgsScheme kgs_ua1 = {
    .name = "ua1",
    .summary = "order 1 uniformly in c",
    .order = 1,
    .needs = needs,
    .tabulate = tabulate,
    .advance = advance,
    .land = land,
};
