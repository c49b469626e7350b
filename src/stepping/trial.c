#include "stepping/trial.h"

#include "base/memory.h"
#include "spectral/tally.h"

#include <float.h>

static size_t bytes_of_bands(int threads) { return (size_t)threads * KGS_BANDS * sizeof(KgsBand); }

double kgs_trials_bytes(const KgsLayout *layout, const KgsModel *model, int threads) {
  return 2 * sizeof(double) * (double)kgs_copy_size(layout, model) +
         (double)bytes_of_bands(threads);
}

KgsStatus kgs_trials_open(KgsTrials *trials, KgsStepper *stepper) {
  if (trials->stepper) return KGS_OK;
  const KgsSpace *space = stepper->step.space;
  int64_t size = kgs_copy_size(&space->layout, &stepper->step.model);
  double *arrays = NULL;
  KgsStatus status = kgs_agree(space->comm, kgs_alloc_doubles(2 * size, &arrays));
  if (status != KGS_OK) {
    free(arrays);
    return status;
  }
  *trials = (KgsTrials){
      stepper, .start.arrays = arrays, .end.arrays = arrays + size,
      .bands = kgs_zeroed(bytes_of_bands(space->options.threads)),
      .exposures = kgs_zeroed((size_t)space->options.threads * KGS_EVOLVING * sizeof(KgsExposure))};
  return KGS_OK;
}

void kgs_trials_close(KgsTrials *trials) {
  free(trials->start.arrays);
  free(trials->bands);
  free(trials->exposures);
}

void kgs_trials_begin(KgsTrials *trials, double run_length) {
  kgs_stepper_settle(trials->stepper);
  kgs_stepper_save(trials->stepper, &trials->start);
  trials->survey = kgs_survey(&trials->stepper->step, run_length, trials->bands);
}

void kgs_take_parts(KgsStepper *stepper, KgsMethod method, int steps, int parts) {
  kgs_stepper_use(stepper, (KgsMethod){method.scheme, method.tau / parts, method.filter});
  for (int step = 0; step < steps * parts; step++) kgs_stepper_advance_freely(stepper);
  kgs_stepper_settle(stepper);
}

/* The H¹ norm magnifies the round-off in the empty modes of a fine grid. So that this does not hide
 * the error in the others, two bands each have their own round-off taken off. */
static double top_of_low_band(const KgsShape *shape) { return 100 * shape->roughness; }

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

static double round_off(const KgsGrid *grid, const KgsShape *shape, double up_to_K, int steps) {
  double K = fmin(up_to_K, kgs_largest_K(grid));
  return steps * roundings(grid) * DBL_EPSILON * (shape->h1 + sqrt(K / 3) * shape->l2);
}

/* Squared H¹ norms: of the distance in the two bands, of the field, and of what the whole step's
 * last kick has put into the modes that dealiasing cuts. */
enum { LOW, HIGH, NORM, CUT, SUMS };

/* The state is the whole step's end, and becomes the start again. */
KGS_KERNEL static void compare_and_return(KgsChunk *chunk, const KgsTrials *trials,
                                          long double *sums) {
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED), *kept = kgs_kept_weight(chunk);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  for (int f = 0; f < kgs_evolving(&trials->start.step.model); f++, sums += SUMS) {
    KgsComplexes state = kgs_at(chunk, kgs_spectrum_of(f));
    KgsComplexes start = kgs_in_copy(chunk, &trials->start, kgs_spectrum_of(f));
    KgsComplexes end = kgs_in_copy(chunk, &trials->end, kgs_spectrum_of(f));
    double low = 0, high = 0, norm = 0, cut = 0, edge = top_of_low_band(&trials->survey.of[f]);
#pragma omp simd reduction(+ : low, high, norm, cut)
    for (int64_t i = 0; i < chunk->size; i++) {
      double complex whole = kgs_get(state, i), parts = kgs_get(end, i);
      double apart = kept[i] * (1 + K[i]) * kgs_abs2(whole - parts), is_low = K[i] < edge ? 1 : 0;
      low += is_low * apart;
      high += (1 - is_low) * apart;
      norm += kept[i] * (1 + K[i]) * kgs_abs2(parts);
      cut += (weight[i] - kept[i]) * (1 + K[i]) * kgs_abs2(whole);
      kgs_put(state, i, kgs_get(start, i));
    }
    sums[LOW] += low;
    sums[HIGH] += high;
    sums[NORM] += norm;
    sums[CUT] += cut;
  }
}

/* Each kick loses what dealiasing cuts from ψ, which gives both fields an error of first order in
 * τ. That is below the grid's own, so it must not bound the step. */
static const double CUTS_A_STEP = 10;

static KgsOutcome judge(const KgsTrials *trials, KgsMethod method, int steps, int parts,
                        const double *sum) {
  const KgsStep *step = &trials->start.step;
  const KgsGrid *grid = &step->space->layout.grid;
  double duration = steps * (double)method.tau, hidden[KGS_EVOLVING];
  double cut_share = sum[CUT] > 0 ? steps * CUTS_A_STEP * sqrt(sum[CUT] / sum[NORM]) : 0;
  KgsOutcome outcome = {0};
  kgs_hidden_rates(&trials->survey, step, method, hidden);
  for (int f = 0; f < kgs_evolving(&step->model); f++, sum += SUMS) {
    if (!isfinite(sum[LOW] + sum[HIGH] + sum[NORM])) return (KgsOutcome){.rate = INFINITY};
    if (sum[NORM] == 0) continue;
    const KgsShape *shape = &trials->survey.of[f];
    double low = round_off(grid, shape, top_of_low_band(shape), steps * (parts + 1));
    double high = 4 * round_off(grid, shape, INFINITY, steps * (parts + 1));
    double distance = sqrt(fmax(0, sum[LOW] - low * low) + fmax(0, sum[HIGH] - high * high));
    double norm = sqrt(sum[NORM]), cut = cut_share * norm;
    outcome.rate = fmax(outcome.rate, (fmax(0, distance - cut) / duration + hidden[f]) / norm);
    outcome.dealiasing = fmax(outcome.dealiasing, fmin(distance, cut) / duration / norm);
    if (shape->h1 > 0) outcome.round_off = fmax(outcome.round_off, low / duration / shape->h1);
  }
  return outcome;
}

/* The whole step comes last, since the run goes on with its symbols. */
KgsOutcome kgs_trial(KgsTrials *trials, KgsMethod method, int steps, int parts) {
  KgsStepper *stepper = trials->stepper;
  KgsSpace *space = stepper->step.space;
  kgs_take_parts(stepper, method, steps, parts);
  kgs_stepper_save(stepper, &trials->end);
  kgs_stepper_restore(stepper, &trials->start);
  kgs_take_parts(stepper, method, steps, 1);
  trials->steps += (int64_t)steps * (1 + parts);

  KgsTallies tallies;
  double sum[KGS_EVOLVING * SUMS];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, 0, 0), compare_and_return(chunk, trials, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, KGS_EVOLVING * SUMS, 0, sum);
  stepper->step = trials->start.step;
  return judge(trials, method, steps, parts, sum);
}
