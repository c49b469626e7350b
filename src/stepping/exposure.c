#include "stepping/exposure.h"

#include <string.h>

KGS_INLINE double exposure_of(const KgsStep *step, double T, double omega) {
  double turn = fabs(step->tau) / (3 * M_PI) * kgs_pace(kgs_z_evolves(&step->model), T, omega);
  double square = turn < 1 ? turn * turn : 1;
  return square * square * square;
}

/* Adds squares to the sums. */
KGS_KERNEL static void add_chunk(KgsChunk *chunk, const KgsStep *step, int64_t top,
                                 KgsExposure *sums) {
  KgsModes modes = kgs_modes(chunk, &step->model);
  const double *weight = kgs_kept_weight(chunk);
  double *square = kgs_scratch(chunk);
  for (int field = 0; field < kgs_evolving(&step->model); field++) {
    KgsComplexes f = kgs_at(chunk, kgs_spectrum_of(field));
    double exposed = 0, *bands = sums[field].bands;
#pragma omp simd reduction(+ : exposed)
    for (int64_t i = 0; i < chunk->size; i++) {
      square[i] = weight[i] * (1 + modes.K[i]) * kgs_abs2(kgs_get(f, i));
      exposed += square[i] * kgs_square(exposure_of(step, modes.T[i], modes.omega[i]));
    }
    sums[field].exposed += exposed;
    for (int64_t i = 0; i < chunk->size; i += 2) // a cosine and its sine
      bands[kgs_min(kgs_band_of(top, modes.K[i]) / 2, KGS_WIDE_BANDS - 1)] +=
          square[i] + square[i + 1];
  }
}

static void make_shares(KgsExposure *e) {
  double whole = 0;
  for (int b = 0; b < KGS_WIDE_BANDS; b++) whole += e->bands[b];
  if (whole == 0) return;
  e->exposed = sqrt(e->exposed / whole);
  for (int b = 0; b < KGS_WIDE_BANDS; b++) e->bands[b] = sqrt(e->bands[b] / whole);
}

void kgs_measure_exposures(KgsStepper *stepper, KgsExposure *room) {
  enum { NUMBERS = KGS_EVOLVING * sizeof *room / sizeof(double) };
  KgsSpace *space = stepper->step.space;
  int64_t top = kgs_top_band(space), threads = space->options.threads;
  double *sums = memset(room, 0, (size_t)threads * NUMBERS * sizeof(double));
  kgs_stepper_land(stepper);
  KGS_SWEEP(kgs_over_modes(space, 0, 0),
            add_chunk(chunk, &stepper->step, top, room + (int64_t)thread * KGS_EVOLVING));
  for (int64_t n = NUMBERS; n < threads * NUMBERS; n++) sums[n % NUMBERS] += sums[n];
  kgs_sum(space->comm, sums, NUMBERS);
  for (int f = 0; f < KGS_EVOLVING; f++) make_shares(&room[f]);
}

/* An exposure far below the error that a step may add means nothing. But where the bulk of ψ turns
 * by over a radian in a step, the filter takes most of the fringes of two waves that meet out of ρ,
 * and with them most of their traces. So there any trace counts. */
void kgs_renew_baseline(KgsBaseline *baseline, const KgsExposure *now, const KgsSurvey *survey,
                        double tau, double tolerance, double round_off) {
  baseline->least = tau * fmax(round_off, tolerance / 100);
  baseline->least_spread =
      tau * survey->of[KGS_OF_PSI].pace > 1 ? tau * round_off : baseline->least;
  for (int f = 0; f < KGS_EVOLVING; f++) {
    baseline->first[f] = 0;
    for (int b = 0; b < KGS_WIDE_BANDS; b++)
      baseline->usual_bands[f][b] = fmax(now[f].bands[b], 0.7 * baseline->usual_bands[f][b]);
  }
}

double kgs_exposure_growth(KgsBaseline *baseline, const KgsExposure *now) {
  double most = 0;
  for (int f = 0; f < KGS_EVOLVING; f++) {
    double exposed = fmax(now[f].exposed, baseline->least);
    if (baseline->first[f] == 0) baseline->first[f] = baseline->last[f] = exposed;
    most = fmax(most, exposed / baseline->first[f] * fmax(1, exposed / baseline->last[f]));
    baseline->last[f] = exposed;
  }
  return most;
}

bool kgs_has_spread(const KgsBaseline *baseline, const KgsExposure *now, const KgsStep *step) {
  int64_t top = kgs_top_band(step->space);
  for (int f = 0; f < KGS_EVOLVING; f++) {
    double sum = 0;
    for (int b = 0; b < KGS_WIDE_BANDS; b++) {
      double excess = now[f].bands[b] - 4 * baseline->usual_bands[f][b];
      if (excess <= 0) continue;
      KgsMode mode = kgs_mode(&step->model, kgs_top_of_band(top, 2 * b));
      sum += kgs_square(excess * exposure_of(step, mode.T, mode.omega));
    }
    if (sqrt(sum) > baseline->least_spread) return true;
  }
  return false;
}
