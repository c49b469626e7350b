#include "schemes/kick.h"

#include "spectral/phase.h"

KGS_KERNEL static void multiply_by(KgsRun *run, KgsComplexSymbol symbol, KgsComplexes from,
                                   KgsComplexes to) {
  KgsComplexes s = kgs_at(run, symbol);
  KGS_EACH (i, run) kgs_put(to, i, kgs_get(s, i) * kgs_get(from, i));
}

void kgs_multiply(KgsRun *run, KgsComplexSymbol symbol, KgsComplexes from, KgsComplexes to) {
  multiply_by(run, symbol, from, to);
}

static void drift_psi(KgsRun *run, KgsComplexes from, KgsComplexes to, int drifts) {
  if (drifts == 0) kgs_copy_complex(run, from, to);
  for (; drifts > 0; drifts--, from = to) kgs_multiply_by_chirp(run, KGS_DRIFT_PSI, from, to);
}

void kgs_send_drifted_psi(KgsSpace *space, KgsChirp drift) {
  KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, KGS_VIA.lanes),
            kgs_multiply_by_chirp(run, drift, kgs_at(run, KGS_VIA), kgs_at(run, KGS_VIA)));
}

void kgs_send_psi(const KgsStep *step, int drifts) {
  KgsLanes via = KGS_VIA.lanes;
  if (step->in_flight)
    KGS_SWEEP(kgs_over_modes(step->space, via, via),
              drift_psi(run, kgs_at(run, KGS_VIA), kgs_at(run, KGS_VIA), 1 + drifts));
  else
    KGS_SWEEP(kgs_over_modes(step->space, 0, via),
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
