#include "schemes/kick.h"

#include "spectral/phase.h"

KgsKick kgs_begin_kick(const KgsStep *step, long double place, double length) {
  kgs_potential_at(step->potential, (double)(step->t + place * step->exact_tau));
  return (KgsKick){step->potential, length};
}

void kgs_turn_psi(KgsChunk *chunk, KgsKick kick, KgsComplexes psi, double *theta, KgsComplexes to) {
  if (kick.V) kgs_add_potential(chunk, kick.V, -kick.length, theta);
  kgs_turn(chunk, psi, theta, to);
}

static void drift_psi(KgsChunk *chunk, const KgsStep *step, KgsComplexes from, KgsComplexes to,
                      int drifts) {
  if (drifts == 0) kgs_copy_complex(chunk, from, to);
  for (; drifts > 0; drifts--, from = to) kgs_drift_psi(chunk, step, 0, from, to);
}

void kgs_send_psi(const KgsStep *step, int drifts) {
  KgsLanes via = KGS_VIA.lanes;
  if (step->in_flight)
    KGS_SWEEP(kgs_over_modes(step->space, via, via),
              drift_psi(chunk, step, kgs_at(chunk, KGS_VIA), kgs_at(chunk, KGS_VIA), 1 + drifts));
  else
    KGS_SWEEP(kgs_over_modes(step->space, 0, via),
              drift_psi(chunk, step, kgs_at(chunk, KGS_PSI_HAT), kgs_at(chunk, KGS_VIA), drifts));
}

void kgs_send_drifted_psi(const KgsStep *step, int number) {
  KGS_SWEEP(kgs_over_modes(step->space, KGS_VIA.lanes, KGS_VIA.lanes),
            kgs_drift_psi(chunk, step, number, kgs_at(chunk, KGS_VIA), kgs_at(chunk, KGS_VIA)));
}

void kgs_land_psi(const KgsStep *step) {
  KGS_SWEEP(kgs_over_modes(step->space, KGS_VIA.lanes, 0),
            kgs_drift_psi(chunk, step, 0, kgs_at(chunk, KGS_VIA), kgs_at(chunk, KGS_PSI_HAT)));
}

KGS_KERNEL static void density(KgsChunk *chunk) {
  KgsComplexes arrived = kgs_at(chunk, KGS_VIA), kept = kgs_at(chunk, KGS_PSI);
  double *rho = kgs_at(chunk, KGS_RHO);
  KGS_EACH (i, chunk) {
    double complex psi = kgs_get(arrived, i);
    kgs_put(kept, i, psi);
    rho[i] = kgs_abs2(psi);
  }
}

void kgs_send_density(KgsSpace *space) {
  KGS_SWEEP(kgs_over_points(space, KGS_VIA.lanes, KGS_RHO.lanes), density(chunk));
}

void kgs_send_kicked_psi(KgsSpace *space, KgsKick kick) {
  KGS_SWEEP(kgs_over_points(space, KGS_THETA.lanes, KGS_VIA.lanes),
            kgs_turn_psi(chunk, kick, kgs_at(chunk, KGS_PSI), kgs_at(chunk, KGS_THETA),
                         kgs_at(chunk, KGS_VIA)));
}

void kgs_preview_kicked_psi(KgsSpace *space, KgsKick kick) {
  KGS_SWEEP(kgs_over_points(space, KGS_THETA.lanes, 0),
            kgs_turn_psi(chunk, kick, kgs_at(chunk, KGS_PSI), kgs_at(chunk, KGS_THETA),
                         kgs_at(chunk, KGS_PSI)));
}
