/* With N̂ = F(Zφ) and L = λ + αK, a round is
 *
 *     φ̂ ← s^{3/2} N̂/L        s = Σ L|φ̂|² / Σ Re(conj(φ̂) N̂) */
#include "waves/profile.h"

#include "spectral/tally.h"

enum { MOST_ROUNDS = 600 };
static const double SMALL_RESIDUAL = 1e-13;

/* Means over the box, of φ², φLφ, φN, N² and (Lφ − N)². */
enum { MASS, LINEAR, NONLINEAR, SIZE, MISS, SUMS };

void kgs_profile_guess(KgsSpace *space, const KgsModel *model, const KgsWave *wave) {
  kgs_put_bump(space, wave->at, sqrt(2 * model->alpha / wave->frequency), KGS_PHI);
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

KGS_KERNEL static void send_well(KgsChunk *chunk, double c, const double velocity[3]) {
  double *well = kgs_at(chunk, KGS_WELL_HAT), *via = kgs_at(chunk, KGS_REAL_VIA);
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED), *Vk = along(chunk, velocity);
  KGS_EACH (i, chunk) via[i] = well[i] = via[i] / (c * c + K[i] - kgs_square(Vk[i] / c));
}

KGS_KERNEL static void send_product(KgsChunk *chunk) {
  double *phi = kgs_at(chunk, KGS_PHI), *well = kgs_at(chunk, KGS_WELL);
  double *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) {
    well[i] = via[i];
    via[i] = well[i] * phi[i];
  }
}

/* Scales φ̂ by `factor`, and leaves Z on its way to the grid. */
static void find_well(KgsSpace *space, double c, const KgsWave *wave, double factor) {
  KgsLanes via = KGS_REAL_VIA.lanes;
  KGS_SWEEP(kgs_over_modes(space, 0, via), send_phi(chunk, factor));
  KGS_SWEEP(kgs_over_points(space, via, via), send_density(chunk));
  KGS_SWEEP(kgs_over_modes(space, via, via), send_well(chunk, c, wave->velocity));
}

/* φ̂ ← N̂/L */
static void improve(KgsChunk *chunk, double alpha, double frequency, KgsTally *tally) {
  double *phi = kgs_at(chunk, KGS_PHI_HAT), sum[SUMS] = {0};
  const double *N = kgs_at(chunk, KGS_REAL_VIA), *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  for (int64_t i = 0; i < chunk->size; i++) {
    double L = frequency + alpha * K[i];
    sum[MASS] += weight[i] * phi[i] * phi[i];
    sum[LINEAR] += weight[i] * phi[i] * L * phi[i];
    sum[NONLINEAR] += weight[i] * phi[i] * N[i];
    sum[SIZE] += weight[i] * N[i] * N[i];
    sum[MISS] += weight[i] * kgs_square(L * phi[i] - N[i]);
    phi[i] = N[i] / L;
  }
  for (int s = 0; s < SUMS; s++) tally->of[s] += sum[s];
}

/* Returns s^{3/2}, which the next round applies. */
static double go_round(KgsSpace *space, const KgsModel *model, KgsWave *wave, double factor) {
  KgsLanes via = KGS_REAL_VIA.lanes;
  KgsTallies tallies;
  double sum[SUMS];
  find_well(space, model->c, wave, factor);
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, via, via), send_product(chunk));
  KGS_SWEEP(kgs_over_modes(space, via, 0),
            improve(chunk, model->alpha, wave->frequency, &tallies.by[thread]));
  kgs_tallies_total(space, &tallies, SUMS, 0, sum);
  wave->mass = kgs_grid_volume(&space->layout.grid) * sum[MASS];
  wave->residual = sqrt(sum[MISS] / sum[SIZE]);
  return pow(sum[LINEAR] / sum[NONLINEAR], 1.5);
}

KgsStatus kgs_profile_solve(KgsSpace *space, const KgsModel *model, KgsWave *wave) {
  double factor = 1;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    factor = go_round(space, model, wave, factor);
    if (wave->residual < SMALL_RESIDUAL) return KGS_OK;
    if (!isfinite(wave->residual))
      return KGS_REFUSE("the iteration for the frequency %g leaves the range of numbers",
                        wave->frequency);
  }
  return KGS_REFUSE("the iteration for the frequency %g stalls at a residual of %.1e after %d "
                    "rounds",
                    wave->frequency, wave->residual, MOST_ROUNDS);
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

void kgs_profile_place(KgsSpace *space, const KgsModel *model, const KgsWave *wave) {
  double shift[3];
  kgs_snap_to_grid(&space->layout.grid, wave->at, shift);
  for (int axis = 0; axis < 3; axis++) shift[axis] = wave->at[axis] - shift[axis];
  KGS_SWEEP(kgs_over_modes(space, 0, 0), move(chunk, shift));
  find_well(space, model->c, wave, 1);
  KGS_SWEEP(kgs_over_points(space, KGS_REAL_VIA.lanes, 0), send_product(chunk));
}
