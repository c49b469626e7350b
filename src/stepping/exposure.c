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

double kgs_new_exposure(const KgsStep *step, const KgsExposure *now,
                        const double usual[KGS_WIDE_BANDS]) {
  int64_t top = kgs_top_band(step->space);
  double sum = 0;
  for (int b = 0; b < KGS_WIDE_BANDS; b++) {
    if (now->bands[b] <= 4 * usual[b]) continue;
    KgsMode mode = kgs_mode(&step->model, kgs_top_of_band(top, 2 * b));
    sum += kgs_square((now->bands[b] - 4 * usual[b]) * exposure_of(step, mode.T, mode.omega));
  }
  return sqrt(sum);
}
