/* Petviashvili's iteration. With N̂ = F((Z − βφ²)φ) and L = λ + T, a round is
 *
 *     φ̂ ← S^{1/2 + θ} (θ N̂/L + (1 − θ) φ̂)        S = Σ L|φ̂|² / Σ Re(conj(φ̂) N̂)
 *
 * θ is 1, unless a repulsion makes the rounds overshoot. */
#include "waves/profile.h"

#include "spectral/tally.h"

enum { PATIENCE = 600 }; /* the rounds in which the residual must fall tenfold */
static const double SMALL_RESIDUAL = 1e-13, LEAST_THETA = 1.0 / 64;

/* Means over the box, of φ², φLφ, φN, N² and (Lφ − N)². */
enum { MASS, LINEAR, NONLINEAR, SIZE, MISS, SUMS };

static void guess(KgsSpace *space, const KgsModel *model, const KgsWave *wave) {
  kgs_put_bump(space, wave->at, kgs_estimate(&space->layout.grid, model, wave).width, KGS_PHI);
  kgs_forward(space, KGS_PHI, KGS_REAL_VIA, KGS_PHI_HAT);
}

/* v·k */
static const double *along(KgsChunk *chunk, const double v[3]) {
  double *sum = kgs_scratch(chunk);
  KGS_EACH (i, chunk) sum[i] = 0;
  for (int axis = 0; axis < chunk->space->layout.grid.dim; axis++) {
    const double *k = kgs_mode_function(chunk, KGS_K_ODD + axis);
    KGS_EACH (i, chunk) sum[i] += v[axis] * k[i];
  }
  return sum;
}

KGS_KERNEL static void send_phi(KgsChunk *chunk, double factor) {
  double *phi = kgs_at(chunk, KGS_PHI_HAT), *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) via[i] = phi[i] = factor * phi[i];
}

KGS_KERNEL static void send_density(KgsChunk *chunk) {
  double *phi = kgs_at(chunk, KGS_PHI), *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) {
    phi[i] = via[i];
    via[i] = phi[i] * phi[i];
  }
}

void kgs_profile_respond(KgsChunk *chunk, const KgsModel *model, const KgsWave *wave) {
  double *via = kgs_at(chunk, KGS_REAL_VIA);
  const double *vk = along(chunk, wave->velocity);
  KgsModes modes = kgs_modes(chunk, model);
  KGS_EACH (i, chunk)
    via[i] *= kgs_moving_response(model, modes.R[i], modes.Omega[i], vk[i] * vk[i]);
}

KGS_KERNEL static void send_product(KgsChunk *chunk, double beta) {
  double *phi = kgs_at(chunk, KGS_PHI), *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) via[i] = (via[i] - beta * phi[i] * phi[i]) * phi[i];
}

static void improve(KgsChunk *chunk, const KgsModel *model, double frequency, double theta,
                    KgsTally *tally) {
  double *phi = kgs_at(chunk, KGS_PHI_HAT), sum[SUMS] = {0};
  const double *N = kgs_at(chunk, KGS_REAL_VIA), *T = kgs_modes(chunk, model).T;
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  for (int64_t i = 0; i < chunk->size; i++) {
    double L = frequency + T[i];
    sum[MASS] += weight[i] * phi[i] * phi[i];
    sum[LINEAR] += weight[i] * phi[i] * L * phi[i];
    sum[NONLINEAR] += weight[i] * phi[i] * N[i];
    sum[SIZE] += weight[i] * N[i] * N[i];
    sum[MISS] += weight[i] * kgs_square(L * phi[i] - N[i]);
    phi[i] = theta * N[i] / L + (1 - theta) * phi[i];
  }
  for (int s = 0; s < SUMS; s++) tally->of[s] += sum[s];
}

/* First scales φ̂ by `factor`, which is the power of S from the round before. Returns S. */
static double go_round(KgsSpace *space, const KgsModel *model, KgsWave *wave, double factor,
                       double theta) {
  KgsLanes via = KGS_REAL_VIA.lanes;
  KgsTallies tallies;
  double sum[SUMS];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, 0, via), send_phi(chunk, factor));
  KGS_SWEEP(kgs_over_points(space, via, via), send_density(chunk));
  KGS_SWEEP(kgs_over_modes(space, via, via), kgs_profile_respond(chunk, model, wave));
  KGS_SWEEP(kgs_over_points(space, via, via), send_product(chunk, model->beta));
  KGS_SWEEP(kgs_over_modes(space, via, 0),
            improve(chunk, model, wave->frequency, theta, &tallies.by[thread]));
  kgs_tallies_total(space, &tallies, SUMS, 0, sum);
  wave->mass = kgs_grid_volume(&space->layout.grid) * sum[MASS];
  wave->residual = sqrt(sum[MISS] / sum[SIZE]);
  return sum[LINEAR] / sum[NONLINEAR];
}

/* Improves φ̂ to round-off, and sets the wave's mass and residual. */
static KgsStatus iterate(KgsSpace *space, const KgsModel *model, KgsWave *wave) {
  double factor = 1, theta = 1, milestone = 1, before = INFINITY;
  for (int round = 1;; round++) {
    double S = go_round(space, model, wave, factor, theta);
    if (wave->residual < SMALL_RESIDUAL) return KGS_OK;
    if (S < 0 && theta > LEAST_THETA) {
      guess(space, model, wave);
      factor = 1, theta /= 2, before = INFINITY;
      continue;
    }
    if (S < 0)
      return KGS_REFUSE("the iteration for the frequency %g ends where the repulsion outweighs the "
                        "attraction; use a lower frequency or mass, or a smaller -cubic",
                        wave->frequency);
    if (!isfinite(wave->residual))
      return KGS_REFUSE("the iteration for the frequency %g leaves the range of numbers",
                        wave->frequency);
    if (round % PATIENCE == 0 && wave->residual > milestone / 10)
      return KGS_REFUSE("the iteration for the frequency %g stalls at a residual of %.1e after %d "
                        "rounds",
                        wave->frequency, wave->residual, round);
    if (round % PATIENCE == 0) milestone = wave->residual;
    factor = pow(S, 0.5 + theta);
    if (model->beta > 0 && round > 2 && wave->residual > before)
      theta = fmax(theta / 2, LEAST_THETA);
    before = wave->residual;
  }
}

/* The secant method for f(u) = ln(mass at the frequency e^u / mass wanted). The stable waves are
 * those where f rises. Near a least mass f is convex, and near a largest one concave, so secants
 * from the stable side stay on it while there is a root, and one that falls shows that there is
 * none. */
enum { MOST_TRIES = 60 };
static const double SMALL_MISS = 1e-12, LONGEST_STEP = 0.7, SHORT_STEP = 0.05;

typedef struct {
  double u, f;
} Try;

/* A near wave is a better start than the guess. */
static KgsStatus try_next(KgsSpace *space, const KgsModel *model, KgsWave *wave, double wanted,
                          double step, Try *try) {
  try->u += step;
  wave->frequency = exp(try->u);
  if (fabs(step) > SHORT_STEP) guess(space, model, wave);
  KGS_TRY(iterate(space, model, wave));
  try->f = log(wave->mass / wanted);
  return KGS_OK;
}

static KgsStatus search_by_mass(KgsSpace *space, const KgsModel *model, KgsWave *wave) {
  double wanted = wave->mass;
  Try now = {0};
  wave->frequency = wave->estimate.frequency;
  now.u = log(wave->frequency);
  guess(space, model, wave);
  KGS_TRY(try_next(space, model, wave, wanted, 0, &now));
  double step = SHORT_STEP, lightest = wave->mass, heaviest = wave->mass;
  for (int tries = 0; tries < MOST_TRIES; tries++) {
    if (fabs(now.f) < SMALL_MISS) return KGS_OK;
    Try before = now;
    KGS_TRY(try_next(space, model, wave, wanted, step, &now));
    lightest = fmin(lightest, wave->mass);
    heaviest = fmax(heaviest, wave->mass);
    double slope = (now.f - before.f) / step;
    if (slope <= 0 && lightest > wanted * (1 + 1e3 * SMALL_MISS))
      return KGS_REFUSE("the mass %g is too small: the lightest wave that was found has %.5g",
                        wanted, lightest);
    if (slope <= 0 && kgs_may_collapse(model) && heaviest < wanted * (1 - 1e3 * SMALL_MISS))
      return KGS_REFUSE("the mass %g is too large: the heaviest wave that was found has %.5g",
                        wanted, heaviest);
    step = slope > 0 ? fmax(-LONGEST_STEP, fmin(-now.f / slope, LONGEST_STEP)) : LONGEST_STEP;
  }
  return KGS_REFUSE("the search for the mass %g ends at %.12g, after %d frequencies", wanted,
                    wave->mass, MOST_TRIES);
}

/* φ̂ ← e^{−ik·shift} φ̂ */
static void move(KgsChunk *chunk, const double shift[3]) {
  double *phi = kgs_at(chunk, KGS_PHI_HAT);
  const double *angle = along(chunk, shift);
  for (int64_t i = 0; i < chunk->size; i += 2) {
    double complex moved = CMPLX(phi[i], phi[i + 1]) * kgs_cis(-angle[i]);
    phi[i] = creal(moved);
    phi[i + 1] = cimag(moved);
  }
}

KgsStatus kgs_profile_find(KgsSpace *space, const KgsModel *model, KgsWave *wave) {
  if (wave->frequency > 0) guess(space, model, wave);
  KGS_TRY(wave->frequency > 0 ? iterate(space, model, wave) : search_by_mass(space, model, wave));
  double shift[3];
  kgs_snap_to_grid(&space->layout.grid, wave->at, shift);
  for (int axis = 0; axis < 3; axis++) shift[axis] = wave->at[axis] - shift[axis];
  KGS_SWEEP(kgs_over_modes(space, 0, 0), move(chunk, shift));
  kgs_backward(space, KGS_PHI_HAT, KGS_REAL_VIA, KGS_PHI);
  return KGS_OK;
}
