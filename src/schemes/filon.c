#include "schemes/filon.h"

#include "spectral/phase.h"

void kgs_set_filon_ends(const KgsEntry *at, const KgsFilonStep *filon, KgsFilonSymbols *s) {
  kgs_filon_symbols(filon, at->K, s);
  kgs_set(at, KGS_DRIFT_U, s->E[0]);
  kgs_set(at, KGS_KICK_A, s->A);
  kgs_set(at, KGS_P_FIRST, s->p[0]);
  kgs_set(at, KGS_G_FIRST, s->g[0]);
  kgs_set(at, KGS_G_LAST, s->g[filon->rule.m - 1]);
}

/* The last kick of one step, the first of the next, or both: each weight is 0 or 1. */
KGS_INLINE void end_kick(KgsChunk *chunk, double last, double first, KgsComplexes kicked) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), p_first = kgs_at(chunk, KGS_P_FIRST);
  const double *g_first = kgs_at(chunk, KGS_G_FIRST), *g_last = kgs_at(chunk, KGS_G_LAST);
  const double *a = kgs_at(chunk, KGS_KICK_A), *rho = kgs_at(chunk, KGS_RHO);
  double *theta = kgs_at(chunk, KGS_THETA);
  KGS_EACH (i, chunk) {
    double complex p0 = kgs_get(p_first, i), p = last * conj(p0) + first * p0, w = kgs_get(u, i);
    double g = last * g_last[i] + first * g_first[i] + last * first * a[i] * cimag(p0 * p0);
    kgs_put(kicked, i, w - kgs_times_i(a[i] * rho[i] * conj(p)));
    theta[i] = creal(p * w) + g * rho[i];
  }
}

KGS_KERNEL static void opening_kick(KgsChunk *chunk, bool pending) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), e = kgs_at(chunk, KGS_DRIFT_U);
  end_kick(chunk, pending, 1, u);
  KGS_EACH (i, chunk) kgs_put(u, i, kgs_get(e, i) * kgs_get(u, i));
}

KGS_KERNEL static void closing_kick(KgsChunk *chunk) {
  end_kick(chunk, 1, 0, kgs_at(chunk, KGS_U_PREVIEW));
}

void kgs_filon_open(const KgsStep *step) {
  KgsSpace *space = step->space;
  kgs_send_psi(step, 0);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes),
            opening_kick(chunk, step->pending));
  kgs_send_kicked_psi(space);
}

void kgs_filon_close(const KgsStep *step) {
  KgsSpace *space = step->space;
  kgs_send_psi(step, 0);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes), closing_kick(chunk));
  KGS_SWEEP(
      kgs_over_points(space, KGS_THETA.lanes, 0),
      kgs_turn(chunk, kgs_at(chunk, KGS_PSI), kgs_at(chunk, KGS_THETA), kgs_at(chunk, KGS_PSI)));
}
