#include "stepping/probe.h"

#include "spectral/tally.h"

#include <float.h>
#include <string.h>

/* Means of |f|² (1 + K)ʳ for r = 0, 1, 2, and for r = 1 over the modes from some K on. */
enum { L2, H1, H2, HIGH_H1, NORMS, OF_U = 0, OF_PSI = NORMS };

/* Dealiasing cuts the top third at every step, which no step back undoes, so that is left out. */
KGS_KERNEL static void tally_norms(KgsChunk *chunk, KgsComplexes f, double high_K,
                                   long double *sums) {
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT),
               *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  double l2 = 0, h1 = 0, h2 = 0, high = 0, of_outer = chunk->space->options.dealias ? 0 : 1;
#pragma omp simd reduction(+ : l2, h1, h2, high)
  for (int64_t i = 0; i < chunk->size; i++) {
    double square = weight[i] * kgs_abs2(kgs_get(f, i)) * (outer[i] > 0 ? of_outer : 1.0);
    l2 += square;
    h1 += square * (1 + K[i]);
    h2 += square * (1 + K[i]) * (1 + K[i]);
    high += square * (1 + K[i]) * (K[i] >= high_K ? 1.0 : 0.0);
  }
  sums[L2] += l2;
  sums[H1] += h1;
  sums[H2] += h2;
  sums[HIGH_H1] += high;
}

static void state_norms(KgsSpace *space, double high_K, double norms[2 * NORMS]) {
  KgsTallies tallies;
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(
      kgs_over_modes(space, 0, 0),
      (tally_norms(chunk, kgs_at(chunk, KGS_U_HAT), high_K, tallies.by[thread].of + OF_U),
       tally_norms(chunk, kgs_at(chunk, KGS_PSI_HAT), high_K, tallies.by[thread].of + OF_PSI)));
  kgs_tallies_total(space, &tallies, 2 * NORMS, 0, norms);
}

static double added(const double *norms, int which) {
  return sqrt(norms[OF_U + which]) + sqrt(norms[OF_PSI + which]);
}
static double joint(const double *norms, int which) {
  return norms[OF_U + which] + norms[OF_PSI + which];
}

static KgsShape shape_of(KgsSpace *space) {
  double n[2 * NORMS];
  state_norms(space, kgs_largest_K(&space->layout.grid) / 9, n);
  if (joint(n, L2) == 0) return (KgsShape){0};
  KgsShape shape = {.norm = added(n, H1),
                    .l2_norm = added(n, L2),
                    .mean_K = fmax(0, joint(n, H1) / joint(n, L2) - 1),
                    .roughness = joint(n, H2) / joint(n, H1)};
  shape.tail = added(n, HIGH_H1) / shape.norm;
  return shape;
}

typedef enum { KEEP, SUBTRACT, RESTORE } Use;

static void use_copy(const KgsProbe *probe, Use use) {
  const KgsSpace *space = probe->stepper->step.space;
  int64_t size = kgs_state_size(&space->layout);
  KGS_ON_THREADS(space->options.threads, KGS_WORK, {
    double *state = kgs_coefficients(space, (KgsRealSpectrum){(int)item}),
           *copy = probe->copy + item * size;
    if (use == SUBTRACT)
      for (int64_t i = 0; i < size; i++) state[i] -= copy[i];
    else
      memcpy(use == KEEP ? copy : state, use == KEEP ? state : copy, (size_t)size * sizeof(double));
  });
}

KgsProbe kgs_probe(KgsStepper *stepper, double *copy) { // NOLINT(readability-non-const-parameter)
  kgs_stepper_settle(stepper);
  KgsProbe probe = {stepper, copy, shape_of(stepper->step.space)};
  use_copy(&probe, KEEP);
  return probe;
}

static void take(KgsStepper *stepper, KgsMethod method, int steps) {
  kgs_stepper_use(stepper, method);
  for (int step = 0; step < steps; step++) kgs_stepper_advance(stepper);
  kgs_stepper_settle(stepper);
}

/* The H¹ norm magnifies the round-off in the empty modes of a fine grid. So that this does not hide
 * the error in the others, the two bands each have their own round-off taken off. */
static double low_band(const KgsProbe *probe) { return 100 * probe->shape.roughness; }

/* Measured, with room to spare: the roundings that a step leaves. FFTW rounds more often along an
 * axis with a large prime factor. */
static double roundings(const KgsGrid *grid) {
  double count = 5;
  for (int axis = 0; axis < grid->dim; axis++) {
    int64_t rest = grid->points[axis];
    for (int factor = 2; factor <= 13; factor++)
      while (rest % factor == 0) rest /= factor;
    count += rest > 1 ? 10 : 1;
  }
  return count;
}

static double round_off(const KgsProbe *probe, double up_to_K, int steps) {
  const KgsGrid *grid = &probe->stepper->step.space->layout.grid;
  double K = fmin(up_to_K, kgs_largest_K(grid));
  return steps * roundings(grid) * DBL_EPSILON *
         (probe->shape.norm + sqrt(K / 3) * probe->shape.l2_norm);
}

double kgs_least_distance(const KgsProbe *probe) {
  return probe->shape.norm > 0 ? round_off(probe, low_band(probe), 3) / probe->shape.norm : 0;
}

static double distance(const KgsProbe *probe, int steps) {
  double n[2 * NORMS], total = 0;
  state_norms(probe->stepper->step.space, low_band(probe), n);
  if (!isfinite(joint(n, H1))) return INFINITY;
  for (const double *f = n; f <= n + OF_PSI; f += NORMS)
    total +=
        sqrt(fmax(0, f[H1] - f[HIGH_H1] - kgs_square(round_off(probe, low_band(probe), steps))) +
             fmax(0, f[HIGH_H1] - kgs_square(4 * round_off(probe, INFINITY, steps))));
  return total / probe->shape.norm;
}

double kgs_error_rate(const KgsProbe *probe, KgsMethod method, int parts) {
  if (probe->shape.norm == 0) return 0;
  take(probe->stepper, (KgsMethod){method.scheme, -method.tau / parts, method.filter}, parts);
  take(probe->stepper, method, 1);
  use_copy(probe, SUBTRACT);
  double rate = distance(probe, parts + 1) / (double)method.tau;
  use_copy(probe, RESTORE);
  return rate;
}
