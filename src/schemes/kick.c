#include "schemes/kick.h"

#include "spectral/phase.h"

KGS_KERNEL static void multiply_by(KgsChunk *chunk, KgsComplexSymbol symbol, KgsComplexes from,
                                   KgsComplexes to) {
  KgsComplexes s = kgs_at(chunk, symbol);
  KGS_EACH (i, chunk) kgs_put(to, i, kgs_get(s, i) * kgs_get(from, i));
}

void kgs_multiply(KgsChunk *chunk, KgsComplexSymbol symbol, KgsComplexes from, KgsComplexes to) {
  multiply_by(chunk, symbol, from, to);
}

static void drift_psi(KgsChunk *chunk, KgsComplexes from, KgsComplexes to, int drifts) {
  if (drifts == 0) kgs_copy_complex(chunk, from, to);
  for (; drifts > 0; drifts--, from = to) kgs_multiply_by_chirp(chunk, KGS_DRIFT_PSI, from, to);
}

void kgs_send_drifted_psi(KgsSpace *space, KgsChirp drift) {
  KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, KGS_VIA.lanes),
            kgs_multiply_by_chirp(chunk, drift, kgs_at(chunk, KGS_VIA), kgs_at(chunk, KGS_VIA)));
}

void kgs_send_psi(const KgsStep *step, int drifts) {
  KgsLanes via = KGS_VIA.lanes;
  if (step->in_flight)
    KGS_SWEEP(kgs_over_modes(step->space, via, via),
              drift_psi(chunk, kgs_at(chunk, KGS_VIA), kgs_at(chunk, KGS_VIA), 1 + drifts));
  else
    KGS_SWEEP(kgs_over_modes(step->space, 0, via),
              drift_psi(chunk, kgs_at(chunk, KGS_PSI_HAT), kgs_at(chunk, KGS_VIA), drifts));
}

void kgs_land_psi(const KgsStep *step) {
  KGS_SWEEP(kgs_over_modes(step->space, KGS_VIA.lanes, 0),
            drift_psi(chunk, kgs_at(chunk, KGS_VIA), kgs_at(chunk, KGS_PSI_HAT), 1));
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

void kgs_send_kicked_psi(KgsSpace *space) {
  KGS_SWEEP(
      kgs_over_points(space, KGS_THETA.lanes, KGS_VIA.lanes),
      kgs_turn(chunk, kgs_at(chunk, KGS_PSI), kgs_at(chunk, KGS_THETA), kgs_at(chunk, KGS_VIA)));
}
