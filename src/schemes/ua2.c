/* The second-order uniformly accurate scheme of M. Cabrera Calvo, with the errata of
 * docs/method.md. With w = uⁿ, v = ψⁿ, θ = τc², a = −τ(K + c²), b± = τ(K/2 ± Ω), D = ω − K/2,
 * δ± = (φ(a ± θ) − φ(a))/(2c²) and q = v̄ · [Ψ(a)]v,
 *
 *     uⁿ⁺¹ = [E]( w − iτ [A]( I + [S]( [Ψ(a) S̄]v · conj([S]v) ) − [e^{iτD}]q ) )
 *     I    = v̄ · ( [φ(a)]v + [δ₊](v w) − [δ₋](v w̄) + w̄ · [δ₋]v − w · [δ₊]v )
 *
 *     ψⁿ⁺¹ = [S]( v + (iτ/2) J ) + (iτ/2) [S]v · [S]Ψw
 *     J    = v · ( φw − Ψw + [B]|v|² + w · (φ₊w − φw)/(2c²) − w̄ · (φ₋w − φw)/(2c²) )
 *
 * Here φw stands for [φ(b₊)]w + [φ(b₋)]w̄, Ψw likewise, φ±w for φw with θ added to or taken from
 * both arguments, and B = A (φ(b₊ − θ) − φ(b₊) + φ(b₋ + θ) − φ(b₋))/c².
 * Terms that share a transform are merged, which leaves 19½ complex transforms. */
#include "schemes/catalogue.h"
#include "schemes/drift.h"
#include "schemes/quadrature.h"

/* Of a pair, the first multiplies w and the second w̄. RAISED and LOWERED are (φ± − φ)/(2c²). */
// clang-format off
#define PAIR(NEW, name) NEW(ComplexSymbol, name) NEW(ComplexSymbol, name##_CONJ)
#define TABLES(NEW, REUSE)                                                                         \
  NEW(ComplexSymbol, E)           NEW(ComplexSymbol, S)            NEW(RealSymbol, A)              \
  NEW(ComplexSymbol, PHI_A)       NEW(ComplexSymbol, PSI_A)                                        \
  NEW(ComplexSymbol, DELTA_PLUS)  NEW(ComplexSymbol, DELTA_MINUS)                                  \
  PAIR(NEW, PSI_B)  PAIR(NEW, PHI_LESS_PSI)  PAIR(NEW, RAISED)  PAIR(NEW, LOWERED)
KGS_DECLARE(TABLES, 0);

/* v and w stay on the grid, and three rounds of products share six channels. */
#define WORK(NEW, REUSE)                                                                           \
  NEW(ComplexField, V_KEPT)  NEW(ComplexField, W_KEPT)                                             \
  /* Round 2: the terms inside I and J to the grid, I and J back. */                               \
  NEW(ComplexChannel, TERM_I)  NEW(ComplexChannel, V_PLUS)   NEW(ComplexChannel, W_PLUS)           \
  NEW(ComplexChannel, TERM_J)  NEW(ComplexChannel, V_MINUS)  NEW(ComplexChannel, W_MINUS)          \
  /* Round 1: v and w to the grid, v w, v w̄ and |v|² back. */                                      \
  REUSE(ComplexChannel, V, TERM_I)  REUSE(ComplexChannel, VW, V)      REUSE(RealChannel, RHO, V_PLUS) \
  REUSE(ComplexChannel, W, TERM_J)  REUSE(ComplexChannel, VW_BAR, W)                               \
  /* Round 3: [S]v to the grid, and three factors that come back as products. */                   \
  REUSE(ComplexChannel, SV, V_PLUS)  REUSE(ComplexChannel, TWISTED_I, V_MINUS)                     \
  REUSE(ComplexChannel, Q, W_MINUS)  REUSE(ComplexChannel, TWISTED_J, W_PLUS)
KGS_DECLARE(WORK, KGS_STATE_END);
// clang-format on

#define SET_PAIR(at, name, of_w, of_conj)                                                          \
  (kgs_set(at, name, of_w), kgs_set(at, name##_CONJ, of_conj))
#define PAIR_AT(chunk, name) ((Pairs){kgs_at(chunk, name), kgs_at(chunk, name##_CONJ)})

/* Where θ cancels it is cancelled by hand. */
static void symbols(const KgsEntry *at, const KgsStep *step, KgsDrift whole) {
  KgsMode mode = kgs_mode(&step->model, at->K);
  double K = at->K, c2 = kgs_carrier_frequency(&step->model), tau = step->tau, omega = mode.omega;
  double theta = tau * c2, scale = 1 / (2 * c2), a = -tau * K - theta;
  double slow_plus = tau * (K / 2 + omega), slow_minus = tau * (K / 2 - omega);
  double b_plus = slow_plus + theta, b_minus = slow_minus - theta;
  double complex phi_a = kgs_phi(a), phi_plus = kgs_phi(b_plus), phi_minus = kgs_phi(b_minus);
  double complex psi_plus = kgs_Psi(b_plus), psi_minus = kgs_Psi(b_minus);
  kgs_set(at, E, kgs_u_flow(whole, &mode));
  kgs_set(at, S, kgs_psi_flow(whole, &mode));
  kgs_set(at, A, mode.A);
  kgs_set(at, PHI_A, phi_a);
  kgs_set(at, PSI_A, kgs_Psi(a));
  kgs_set(at, DELTA_PLUS, scale * (kgs_phi(-tau * K) - phi_a));
  kgs_set(at, DELTA_MINUS, scale * (kgs_phi(a - theta) - phi_a));
  SET_PAIR(at, PSI_B, psi_plus, psi_minus);
  SET_PAIR(at, PHI_LESS_PSI, phi_plus - psi_plus, phi_minus - psi_minus);
  SET_PAIR(at, RAISED, scale * (kgs_phi(b_plus + theta) - phi_plus),
           scale * (kgs_phi(slow_minus) - phi_minus));
  SET_PAIR(at, LOWERED, scale * (kgs_phi(slow_plus) - phi_plus),
           scale * (kgs_phi(b_minus - theta) - phi_minus));
}

static void tabulate(const KgsStep *step) {
  KgsDrift whole = kgs_drift(step, 1);
  KGS_TABULATE(step->space, symbols(at, step, whole));
}

typedef struct {
  KgsComplexes of_w, of_conj;
} Pairs;

KGS_INLINE double complex apply(Pairs pair, int64_t i, double complex w) {
  return kgs_get(pair.of_w, i) * w + kgs_get(pair.of_conj, i) * conj(w);
}

static void send_state(KgsChunk *chunk) {
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_PSI_HAT), kgs_at(chunk, V));
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_U_HAT), kgs_at(chunk, W));
}

KGS_KERNEL static void first_products(KgsChunk *chunk) {
  KgsComplexes v_in = kgs_at(chunk, V), v_kept = kgs_at(chunk, V_KEPT), vw = kgs_at(chunk, VW);
  KgsComplexes w_in = kgs_at(chunk, W), w_kept = kgs_at(chunk, W_KEPT),
               vw_bar = kgs_at(chunk, VW_BAR);
  double *rho = kgs_at(chunk, RHO);
  KGS_EACH (i, chunk) {
    double complex v = kgs_get(v_in, i), w = kgs_get(w_in, i);
    kgs_put(v_kept, i, v);
    kgs_put(w_kept, i, w);
    kgs_put(vw, i, v * w);
    kgs_put(vw_bar, i, v * conj(w));
    rho[i] = kgs_abs2(v);
  }
}

KGS_KERNEL static void inner_terms(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  KgsComplexes vw = kgs_at(chunk, VW), vw_bar = kgs_at(chunk, VW_BAR), phi_a = kgs_at(chunk, PHI_A);
  KgsComplexes delta_plus = kgs_at(chunk, DELTA_PLUS), delta_minus = kgs_at(chunk, DELTA_MINUS);
  Pairs phi_less_psi = PAIR_AT(chunk, PHI_LESS_PSI);
  Pairs raised = PAIR_AT(chunk, RAISED), lowered = PAIR_AT(chunk, LOWERED);
  const double *a = kgs_at(chunk, A), *rho = kgs_at(chunk, RHO);
  KgsComplexes term_i = kgs_at(chunk, TERM_I), term_j = kgs_at(chunk, TERM_J);
  KgsComplexes v_plus = kgs_at(chunk, V_PLUS), v_minus = kgs_at(chunk, V_MINUS);
  KgsComplexes w_plus = kgs_at(chunk, W_PLUS), w_minus = kgs_at(chunk, W_MINUS);
  KGS_EACH (i, chunk) {
    double complex w = kgs_get(u, i), v = kgs_get(psi, i);
    double complex plus = kgs_get(delta_plus, i), minus = kgs_get(delta_minus, i);
    double complex b = 2 * a[i] * (kgs_get(lowered.of_w, i) + kgs_get(raised.of_conj, i));
    kgs_put(term_i, i, kgs_get(phi_a, i) * v + plus * kgs_get(vw, i) - minus * kgs_get(vw_bar, i));
    kgs_put(term_j, i, apply(phi_less_psi, i, w) + b * rho[i]);
    kgs_put(v_plus, i, plus * v);
    kgs_put(v_minus, i, minus * v);
    kgs_put(w_plus, i, apply(raised, i, w));
    kgs_put(w_minus, i, apply(lowered, i, w));
  }
}

KGS_KERNEL static void inner_products(KgsChunk *chunk) {
  KgsComplexes v_kept = kgs_at(chunk, V_KEPT), w_kept = kgs_at(chunk, W_KEPT);
  KgsComplexes term_i = kgs_at(chunk, TERM_I), term_j = kgs_at(chunk, TERM_J);
  KgsComplexes v_plus = kgs_at(chunk, V_PLUS), v_minus = kgs_at(chunk, V_MINUS);
  KgsComplexes w_plus = kgs_at(chunk, W_PLUS), w_minus = kgs_at(chunk, W_MINUS);
  KGS_EACH (i, chunk) {
    double complex v = kgs_get(v_kept, i), w = kgs_get(w_kept, i);
    double complex in_i = conj(w) * kgs_get(v_minus, i) - w * kgs_get(v_plus, i);
    double complex in_j = w * kgs_get(w_plus, i) - conj(w) * kgs_get(w_minus, i);
    kgs_put(term_i, i, conj(v) * (kgs_get(term_i, i) + in_i));
    kgs_put(term_j, i, v * (kgs_get(term_j, i) + in_j));
  }
}

KGS_KERNEL static void twisted_terms(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  KgsComplexes flow = kgs_at(chunk, S), psi_a = kgs_at(chunk, PSI_A), sv = kgs_at(chunk, SV);
  Pairs psi_b = PAIR_AT(chunk, PSI_B);
  KgsComplexes twisted_i = kgs_at(chunk, TWISTED_I), twisted_j = kgs_at(chunk, TWISTED_J);
  KgsComplexes q = kgs_at(chunk, Q);
  KGS_EACH (i, chunk) {
    double complex w = kgs_get(u, i), v = kgs_get(psi, i), s = kgs_get(flow, i);
    kgs_put(sv, i, s * v);
    kgs_put(q, i, kgs_get(psi_a, i) * v);
    kgs_put(twisted_i, i, conj(s) * kgs_get(q, i));
    kgs_put(twisted_j, i, s * apply(psi_b, i, w));
  }
}

KGS_KERNEL static void twisted_products(KgsChunk *chunk) {
  KgsComplexes v = kgs_at(chunk, V_KEPT), sv = kgs_at(chunk, SV), q = kgs_at(chunk, Q);
  KgsComplexes twisted_i = kgs_at(chunk, TWISTED_I), twisted_j = kgs_at(chunk, TWISTED_J);
  KGS_EACH (i, chunk) {
    kgs_put(q, i, conj(kgs_get(v, i)) * kgs_get(q, i));
    kgs_put(twisted_i, i, conj(kgs_get(sv, i)) * kgs_get(twisted_i, i));
    kgs_put(twisted_j, i, kgs_get(sv, i) * kgs_get(twisted_j, i));
  }
}

KGS_KERNEL static void finish_step(KgsChunk *chunk, double tau, double complex carrier) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  KgsComplexes term_i = kgs_at(chunk, TERM_I), twisted_i = kgs_at(chunk, TWISTED_I);
  KgsComplexes term_j = kgs_at(chunk, TERM_J), twisted_j = kgs_at(chunk, TWISTED_J);
  KgsComplexes q = kgs_at(chunk, Q), u_flow = kgs_at(chunk, E), psi_flow = kgs_at(chunk, S);
  const double *a = kgs_at(chunk, A);
  KGS_EACH (i, chunk) {
    double complex e = kgs_get(u_flow, i), s = kgs_get(psi_flow, i), d = e * conj(carrier) * s;
    double complex all_i = kgs_get(term_i, i) + s * kgs_get(twisted_i, i) - d * kgs_get(q, i);
    double complex all_j = kgs_get(term_j, i) + conj(s) * kgs_get(twisted_j, i);
    kgs_put(u, i, e * (kgs_get(u, i) - kgs_times_i(tau * a[i] * all_i)));
    kgs_put(psi, i, s * (kgs_get(psi, i) + kgs_times_i(tau / 2 * all_j)));
  }
}

static void advance(const KgsStep *step) {
  KgsSpace *space = step->space;
  KgsLanes state = KGS_TOGETHER(V.lanes, W.lanes);
  KgsLanes first = KGS_TOGETHER(VW.lanes, VW_BAR.lanes, RHO.lanes);
  KGS_SWEEP(kgs_over_modes(space, 0, state), send_state(chunk));
  KGS_SWEEP(kgs_over_points(space, state, first), first_products(chunk));

  KgsLanes sums = TERM_I.lanes | TERM_J.lanes;
  KgsLanes inner = sums | V_PLUS.lanes | V_MINUS.lanes | W_PLUS.lanes | W_MINUS.lanes;
  KGS_SWEEP(kgs_over_modes(space, first, inner), inner_terms(chunk));
  KGS_SWEEP(kgs_over_points(space, inner, sums), inner_products(chunk));

  KgsLanes twisted = KGS_TOGETHER(TWISTED_I.lanes, TWISTED_J.lanes, Q.lanes);
  KgsLanes factors = KGS_TOGETHER(SV.lanes, twisted);
  KGS_SWEEP(kgs_over_modes(space, 0, factors), twisted_terms(chunk));
  KGS_SWEEP(kgs_over_points(space, factors, twisted), twisted_products(chunk));

  double complex carrier = kgs_carrier(&step->model, step->exact_tau);
  KGS_SWEEP(kgs_over_modes(space, sums | twisted, 0), finish_step(chunk, step->tau, carrier));
}

static KgsNeeds needs(const KgsScheme *scheme, const KgsModel *model, int dim) {
  (void)scheme, (void)model, (void)dim;
  return (KgsNeeds){.tables = TABLES_END, .arrays = WORK_END, .stages = 12, .cost = 19.5};
}

const KgsScheme kgs_ua2 = {
    .name = "ua2",
    .summary = "order 2 uniformly in c",
    .order = 2,
    .needs = needs,
    .tabulate = tabulate,
    .advance = advance,
};
