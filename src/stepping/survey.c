#include "stepping/survey.h"

#include "schemes/filter.h"
#include "schemes/kick.h"
#include "spectral/tally.h"

#include <string.h>

KGS_INLINE double lesser(double a, double b) { return a < b ? a : b; }
KGS_INLINE double greater(double a, double b) { return a > b ? a : b; }

enum { L2, H1, H2, HIGH_H1, OWN_L2, PACE, H1_PACE, SPEED, SHAPE };
enum { OMEGA = KGS_EVOLVING * SHAPE, SUMS, GROWTH = SUMS, TALLIES };
_Static_assert((int)TALLIES <= (int)KGS_TALLY_SIZE, "raise KGS_TALLY_SIZE");

typedef struct {
  const KgsModel *model;
  double run_length, max_rho, high_K;
  int64_t top;
  KgsBand *bands;
} Context;

/* `own` has the field's weighted squares, and `all` those with Rρ. `k_speed` is |k| times the group
 * velocity. */
KGS_INLINE void tally_shape(const KgsChunk *chunk, const Context *c, KgsModes modes,
                            const double *own, const double *all, const double *k_speed,
                            long double *sums) {
  bool evolves = kgs_z_evolves(c->model);
  double l2 = 0, h1 = 0, h2 = 0, high = 0, own_l2 = 0, pace = 0, h1_pace = 0, speed = 0;
#pragma omp simd reduction(+ : l2, h1, h2, high, own_l2, pace, h1_pace, speed)
  for (int64_t i = 0; i < chunk->size; i++) {
    double K = modes.K[i], square = all[i] * (1 + K);
    double turn = kgs_pace(evolves, modes.T[i], modes.omega[i]);
    l2 += all[i];
    h1 += square;
    h2 += square * (1 + K);
    high += square * (K >= c->high_K ? 1.0 : 0.0);
    own_l2 += own[i];
    pace += own[i] * turn;
    h1_pace += square * turn * turn;
    speed += own[i] * (1 + K) * kgs_square(k_speed[i]) / greater(K, 1e-300);
  }
  const double parts[SHAPE] = {l2, h1, h2, high, own_l2, pace, h1_pace, speed};
  for (int p = 0; p < SHAPE; p++) sums[p] += parts[p];
}

/* On a uniform ρ, a mode grows at most at the rate Γ, with Γ² = T (2ρ|R − β| − T). Where α and R
 * have opposite signs, the modes with T ≈ Ω grow too, with Γ² = ρT|R|/2. */
KGS_INLINE void tally_growth(KgsChunk *chunk, const Context *c, KgsModes modes, long double *most) {
  double *squares = kgs_scratch(chunk);
  KGS_EACH (i, chunk) {
    double T = fabs(modes.T[i]), R = modes.R[i], Omega = modes.Omega[i];
    bool resonates = (modes.T[i] * R < 0) & (T < 2 * Omega) & (Omega < 2 * T);
    double near = resonates ? lesser(T, Omega) : 0;
    squares[i] = greater(T * (2 * c->max_rho * fabs(R - c->model->beta) - T),
                         c->max_rho * near * fabs(R) / 2);
  }
  kgs_tally_largest(chunk, squares, most);
}

KGS_INLINE void tally_bands(KgsChunk *chunk, const Context *c, KgsModes modes, const double *u2,
                            const double *rho2) {
  double *source = kgs_scratch(chunk), *wave = kgs_scratch(chunk), *instant = kgs_scratch(chunk);
  double *response = kgs_scratch(chunk), follows = kgs_z_evolves(c->model) ? 0 : 1;
  KGS_EACH (i, chunk) {
    double T = fabs(modes.T[i]), Omega = modes.Omega[i], h1 = 1 + modes.K[i];
    double of_z = h1 / kgs_square(greater(1, c->run_length / 5 * fabs(T - Omega)));
    double lag = Omega * Omega / greater(greater(Omega * Omega, T * T), 1e-300);
    source[i] = of_z * kgs_square(modes.A[i]) * rho2[i];
    wave[i] = of_z * u2[i];
    response[i] = c->max_rho * h1 * rho2[i] * kgs_square(lag * modes.R[i]);
    instant[i] = c->max_rho * h1 * rho2[i] * kgs_square(follows * modes.R[i] - c->model->beta);
  }
  KgsBand *bands = c->bands + (int64_t)chunk->thread * KGS_BANDS;
  for (int64_t i = 0; i < chunk->size; i += 2) { // a cosine and its sine
    KgsBand *band = bands + kgs_min(kgs_band_of(c->top, modes.K[i]), KGS_BANDS - 1);
    band->source += source[i] + source[i + 1];
    band->wave += wave[i] + wave[i + 1];
    band->response += response[i] + response[i + 1];
    band->instant += instant[i] + instant[i + 1];
  }
}

/* Receives ρ̂. Modes that dealiasing cuts take no part. */
KGS_KERNEL static void survey_modes(KgsChunk *chunk, const Context *c, long double *sums) {
  const KgsModel *model = c->model;
  KgsModes modes = kgs_modes(chunk, model);
  KgsComplexes psi = kgs_at(chunk, KGS_PSI_HAT);
  const double *rho = kgs_at(chunk, KGS_RHO), *weight = kgs_kept_weight(chunk);
  double *own = kgs_scratch(chunk), *all = kgs_scratch(chunk), *rho2 = kgs_scratch(chunk);
  double *k_speed = kgs_scratch(chunk), carrier = kgs_carrier_frequency(model), Omega2 = 0;
  KGS_EACH (i, chunk) {
    all[i] = weight[i] * kgs_abs2(kgs_get(psi, i));
    own[i] = 0;
    rho2[i] = weight[i] * kgs_square(rho[i]);
    k_speed[i] = 2 * model->s * modes.T[i];
  }
  tally_shape(chunk, c, modes, all, all, k_speed, sums);
  if (kgs_z_evolves(model)) {
    KgsComplexes u = kgs_at(chunk, KGS_U_HAT);
#pragma omp simd reduction(+ : Omega2)
    for (int64_t i = 0; i < chunk->size; i++) {
      own[i] = weight[i] * kgs_abs2(kgs_get(u, i));
      all[i] = own[i] + kgs_square(modes.R[i]) * rho2[i];
      k_speed[i] = model->r * modes.omega[i] * (1 + carrier / modes.Omega[i]);
      Omega2 += all[i] * kgs_square(modes.Omega[i]);
    }
    tally_shape(chunk, c, modes, own, all, k_speed, sums + SHAPE);
  }
  sums[OMEGA] += Omega2;
  tally_growth(chunk, c, modes, sums + GROWTH);
  tally_bands(chunk, c, modes, own, rho2);
}

KGS_KERNEL static void survey_points(KgsChunk *chunk, long double *max_rho) {
  KgsComplexes psi = kgs_at(chunk, KGS_VIA);
  double *rho = kgs_at(chunk, KGS_RHO);
  KGS_EACH (i, chunk) rho[i] = kgs_abs2(kgs_get(psi, i));
  kgs_tally_largest(chunk, rho, max_rho);
}

/* Sends ρ, and returns its largest value. */
static double send_density(const KgsStep *step) {
  KgsTallies tallies;
  double max_rho;
  kgs_tallies_start(step->space, &tallies);
  kgs_send_psi(step, 0);
  KGS_SWEEP(kgs_over_points(step->space, KGS_VIA.lanes, KGS_RHO.lanes),
            survey_points(chunk, tallies.by[thread].of));
  kgs_tallies_total(step->space, &tallies, 0, 1, &max_rho);
  return max_rho;
}

static double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

static KgsShape shape_of(const double *sum) {
  return (KgsShape){.l2 = sqrt(sum[L2]),
                    .h1 = sqrt(sum[H1]),
                    .roughness = ratio(sum[H2], sum[H1]),
                    .tail = sqrt(ratio(sum[HIGH_H1], sum[H1])),
                    .pace = ratio(sum[PACE], sum[OWN_L2]),
                    .h1_pace = sqrt(ratio(sum[H1_PACE], sum[H1])),
                    .speed = sqrt(ratio(sum[SPEED], sum[H1]))};
}

/* Over threads in a fixed order, then over ranks. */
static const KgsBand *add_up(const KgsSpace *space, KgsBand *room, double mean_rho) {
  const KgsBand *end = room + (int64_t)space->options.threads * KGS_BANDS;
  for (int b = 0; b < KGS_BANDS; b++) {
    KgsBand sum = {0};
    for (const KgsBand *band = room + b; band < end; band += KGS_BANDS)
      sum = (KgsBand){sum.source + band->source, sum.wave + band->wave,
                      sum.response + band->response, sum.instant + band->instant};
    room[b] = (KgsBand){sum.source, mean_rho * sum.wave, sum.response, sum.instant};
  }
  kgs_sum(space->comm, (double *)room, KGS_BANDS * sizeof(KgsBand) / sizeof(double));
  return room;
}

KgsSurvey kgs_survey(const KgsStep *step, double run_length, KgsBand *room) {
  KgsSpace *space = step->space;
  Context context = {&step->model,        run_length,
                     send_density(step),  kgs_largest_K(&space->layout.grid) / 9,
                     kgs_top_band(space), room};
  KgsTallies tallies;
  double sum[TALLIES];
  memset(room, 0, (size_t)space->options.threads * KGS_BANDS * sizeof *room);
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, 0),
            survey_modes(chunk, &context, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, SUMS, TALLIES - SUMS, sum);
  return (KgsSurvey){{shape_of(sum), shape_of(sum + SHAPE)},
                     sqrt(sum[GROWTH]),
                     sqrt(ratio(sum[OMEGA], sum[SHAPE + L2])),
                     add_up(space, room, sum[L2])};
}

void kgs_hidden_rates(const KgsSurvey *survey, const KgsStep *step, KgsMethod method,
                      double rates[KGS_EVOLVING]) {
  KgsBand hidden = {0};
  int64_t top = kgs_top_band(step->space);
  for (int b = 0; b < KGS_BANDS - 1 && method.filter; b++) {
    KgsMode mode = kgs_mode(&step->model, kgs_top_of_band(top, b));
    KgsWindows window = kgs_windows((double)method.tau / 2, method.scheme->nu0, mode.T, mode.Omega);
    if (window.chi2 == 1) break; // and so is χ, here and below
    hidden.source += kgs_square(1 - window.chi) * survey->bands[b].source;
    hidden.wave += kgs_square(1 - window.chi) * survey->bands[b].wave;
    hidden.response += kgs_square(1 - window.chi) * survey->bands[b].response;
    hidden.instant += kgs_square(1 - window.chi2) * survey->bands[b].instant;
  }
  rates[KGS_OF_U] = sqrt(hidden.source);
  rates[KGS_OF_PSI] = sqrt(hidden.wave) + sqrt(hidden.response) + sqrt(hidden.instant);
}
