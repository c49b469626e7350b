#include "stepping/exposure.h"

#include "spectral/tally.h"

enum { WHOLE, EXPOSED, SUMS };

KGS_KERNEL static void tally_exposed(KgsChunk *chunk, double per_K, long double *sums) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  double whole = 0, exposed = 0;
#pragma omp simd reduction(+ : whole, exposed)
  for (int64_t i = 0; i < chunk->size; i++) {
    double square = (1 + K[i]) * (kgs_abs2(kgs_get(u, i)) + kgs_abs2(kgs_get(psi, i)));
    double turn = per_K * K[i], weight = kgs_square(turn < 1 ? turn : 1);
    whole += square;
    exposed += square * kgs_square(weight * weight * weight);
  }
  sums[WHOLE] += whole;
  sums[EXPOSED] += exposed;
}

double kgs_exposure(KgsStepper *stepper) {
  KgsSpace *space = stepper->step.space;
  double per_K = stepper->step.tau * kgs_pace(&stepper->step.model) / (3 * M_PI), sum[SUMS];
  KgsTallies tallies;
  kgs_tallies_start(space, &tallies);
  kgs_stepper_land(stepper);
  KGS_SWEEP(kgs_over_modes(space, 0, 0), tally_exposed(chunk, per_K, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, SUMS, 0, sum);
  return sum[WHOLE] > 0 ? sqrt(sum[EXPOSED] / sum[WHOLE]) : 0;
}
