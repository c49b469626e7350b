#include "schemes/kick.h"

#include "spectral/phase.h"

KGS_KERNEL static void drift_psi(KgsRun *run, KgsComplexes from, KgsComplexes to, int drifts) {
  if (drifts == 0) {
    kgs_copy_complex(run, from, to);
    return;
  }
  KgsComplexes s = kgs_at(run, KGS_DRIFT_PSI);
  for (; drifts > 0; drifts--, from = to)
    KGS_EACH (i, run) kgs_put(to, i, kgs_get(s, i) * kgs_get(from, i));
}

void kgs_send_drifted_psi(KgsSpace *space, int drifts) {
  KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, KGS_VIA.lanes),
            drift_psi(run, kgs_at(run, KGS_VIA), kgs_at(run, KGS_VIA), drifts));
}

void kgs_send_psi(const KgsStep *step, int drifts) {
  if (step->in_flight) {
    kgs_send_drifted_psi(step->space, 1 + drifts);
    return;
  }
  KGS_SWEEP(kgs_over_modes(step->space, 0, KGS_VIA.lanes),
            drift_psi(run, kgs_at(run, KGS_PSI_HAT), kgs_at(run, KGS_VIA), drifts));
}

void kgs_land_psi(const KgsStep *step) {
  KGS_SWEEP(kgs_over_modes(step->space, KGS_VIA.lanes, 0),
            drift_psi(run, kgs_at(run, KGS_VIA), kgs_at(run, KGS_PSI_HAT), 1));
}

KGS_KERNEL static void density(KgsRun *run) {
  KgsComplexes arrived = kgs_at(run, KGS_VIA), kept = kgs_at(run, KGS_PSI);
  double *rho = kgs_at(run, KGS_RHO);
  KGS_EACH (i, run) {
    double complex psi = kgs_get(arrived, i);
    kgs_put(kept, i, psi);
    rho[i] = kgs_abs2(psi);
  }
}

void kgs_send_density(KgsSpace *space) {
  KGS_SWEEP(kgs_over_points(space, KGS_VIA.lanes, KGS_RHO.lanes), density(run));
}

void kgs_send_kicked_psi(KgsSpace *space) {
  KGS_SWEEP(kgs_over_points(space, KGS_THETA.lanes, KGS_VIA.lanes),
            kgs_turn(run, kgs_at(run, KGS_PSI), kgs_at(run, KGS_THETA), kgs_at(run, KGS_VIA)));
}

/* The last kick of one step, the first of the next, or both: each weight is 0 or 1. */
KGS_INLINE void end_kick(KgsRun *run, double last, double first, KgsComplexes kicked) {
  KgsComplexes u = kgs_at(run, KGS_U_HAT), p_first = kgs_at(run, KGS_KICK_P);
  const double *g_first = kgs_at(run, KGS_G_FIRST), *g_last = kgs_at(run, KGS_G_LAST);
  const double *a = kgs_at(run, KGS_KICK_A), *rho = kgs_at(run, KGS_RHO);
  double *theta = kgs_at(run, KGS_THETA);
  KGS_EACH (i, run) {
    double complex p0 = kgs_get(p_first, i), p = last * conj(p0) + first * p0, w = kgs_get(u, i);
    double g = last * g_last[i] + first * g_first[i] + last * first * a[i] * cimag(p0 * p0);
    kgs_put(kicked, i, w - kgs_times_i(a[i] * rho[i] * conj(p)));
    theta[i] = creal(p * w) + g * rho[i];
  }
}

KGS_KERNEL static void opening_kick(KgsRun *run, bool pending) {
  KgsComplexes u = kgs_at(run, KGS_U_HAT), e = kgs_at(run, KGS_DRIFT_U);
  end_kick(run, pending, 1, u);
  KGS_EACH (i, run) kgs_put(u, i, kgs_get(e, i) * kgs_get(u, i));
}

KGS_KERNEL static void closing_kick(KgsRun *run) { end_kick(run, 1, 0, kgs_at(run, KGS_U_VIEW)); }

void kgs_filon_open(const KgsStep *step) {
  KgsSpace *space = step->space;
  kgs_send_psi(step, 0);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes),
            opening_kick(run, step->pending));
  kgs_send_kicked_psi(space);
}

void kgs_filon_close(const KgsStep *step) {
  KgsSpace *space = step->space;
  kgs_send_psi(step, 0);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes), closing_kick(run));
  KGS_SWEEP(kgs_over_points(space, KGS_THETA.lanes, 0),
            kgs_turn(run, kgs_at(run, KGS_PSI), kgs_at(run, KGS_THETA), kgs_at(run, KGS_PSI)));
}
