/* With ⟨·,·⟩ the integral, a round is
 *
 *     λ = −⟨φ, Hφ⟩/M        e = (H + λ)φ        a = ⟨φ, (H − min w)φ⟩/M + T(2π/longest side)
 *     y = P [a/(a + T)] P e + e/(P⁻² + max T),   with P = (a + w − min w)^{−1/2}
 *     q ← max(0, ⟨e − e_old, y⟩/⟨e_old, y_old⟩) q − y,   less its part along φ
 *     φ ← φ cos δ + q̄ sin δ,   with q̄ = q scaled to M
 *
 * δ = −⟨q̄, e⟩/κ is Newton's step along that circle, on which half the energy has the curvature
 * κ = ⟨q̄, Hq̄⟩ + λM − 2⟨φq̄, [R̃]φq̄⟩. The second term of y serves inside high walls, where the
 * first is far too small for short waves. */
#include "waves/descent.h"

#include "spectral/tally.h"
#include "waves/shapes.h"

#include <float.h>

enum { MOST_ROUNDS = 10000 };
static const double SMALL_RESIDUAL = 1e-11, LONGEST_TURN = 0.3;

/* Every array that a space has even where z does not evolve. */
static const KgsRealField PHI = {KGS_PSI_AT}, E_OLD = {KGS_PSI_IM_AT}, W = {KGS_U_PREVIEW_AT},
                          E = {KGS_U_PREVIEW_IM_AT}, Y = {KGS_PSI_HAT_AT}, Q = {KGS_PSI_HAT_IM_AT};

/* The integrals of a round, named after their factors. Each is taken by one sweep. */
// clang-format off
enum {
  PHI_PHI, PHI_PHI_OUTER, PHI_T_PHI, PHI_W_PHI, RHO_R_RHO,
  E_E, E_Y, E_OLD_Y, E_Q, PHI_Y, PHI_Q,
  Q_Q, Q_W_Q, Q_T_Q, PHI_Q_R_PHI_Q, SUMS
};
// clang-format on

typedef struct {
  const KgsDescent *descent;
  double sum[SUMS];
  double of_phi, of_q; /* their shares in the next φ or q */
  double lambda, a, least_w, largest_T;
} Round;

typedef void Kernel(KgsChunk *chunk, const Round *round, long double *sums);

/* Sweeps, and adds the kernel's integrals to the round's. */
static void integrate(KgsSweep over, Kernel *kernel, Round *round) {
  const KgsGrid *grid = &over.space->layout.grid;
  KgsTallies tallies;
  double sum[SUMS];
  kgs_tallies_start(over.space, &tallies);
  KGS_SWEEP(over, kernel(chunk, round, tallies.by[thread].of));
  kgs_tallies_total(over.space, &tallies, SUMS, 0, sum);
  double measure = kgs_grid_volume(grid) / (over.over_modes ? 1 : (double)kgs_grid_size(grid));
  for (int s = 0; s < SUMS; s++) round->sum[s] += measure * sum[s];
}

/* Σ f·g over the chunk. */
static double dot(const KgsChunk *chunk, const double *f, const double *g) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int64_t i = 0; i < chunk->size; i++) sum += f[i] * g[i];
  return sum;
}

/* Σ weight·f·g */
static double weighted_dot(KgsChunk *chunk, const double *weight, const double *f,
                           const double *g) {
  double *weighted = kgs_scratch(chunk);
  KGS_EACH (i, chunk) weighted[i] = weight[i] * f[i];
  return dot(chunk, weighted, g);
}

/* Over modes: the channel's f + ig becomes [T]f + i[R̃]g, without the mean. Adds ⟨f, [T]f⟩ and
 * ⟨g, [R̃]g⟩ to the two sums. */
static void apply_symbols(KgsChunk *chunk, const KgsModel *model, long double *of_T,
                          long double *of_R) {
  KgsComplexes via = kgs_at(chunk, KGS_VIA), before = kgs_complex_scratch(chunk);
  KgsModes modes = kgs_modes(chunk, model);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  kgs_copy_complex(chunk, via, before);
  KGS_EACH (i, chunk) {
    via.re[i] *= modes.T[i];
    via.im[i] *= modes.K[i] > 0 ? modes.R[i] - model->beta : 0;
  }
  *of_T += weighted_dot(chunk, weight, before.re, via.re);
  *of_R += weighted_dot(chunk, weight, before.im, via.im);
}

/* Moves φ, and sends φ + iφ². */
static void send_phi(KgsChunk *chunk, const Round *round) {
  double *phi = kgs_at(chunk, PHI), *q = kgs_at(chunk, Q);
  KgsComplexes via = kgs_at(chunk, KGS_VIA);
  KGS_EACH (i, chunk) {
    via.re[i] = phi[i] = round->of_phi * phi[i] + round->of_q * q[i];
    via.im[i] = phi[i] * phi[i];
  }
}

static void apply_to_phi(KgsChunk *chunk, const Round *round, long double *sums) {
  const double *phi = kgs_at(chunk, KGS_VIA).re, *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  double *outer_weight = kgs_scratch(chunk);
  KGS_EACH (i, chunk) outer_weight[i] = outer[i] > 0 ? weight[i] : 0;
  sums[PHI_PHI] += weighted_dot(chunk, weight, phi, phi);
  sums[PHI_PHI_OUTER] += weighted_dot(chunk, outer_weight, phi, phi);
  apply_symbols(chunk, round->descent->model, &sums[PHI_T_PHI], &sums[RHO_R_RHO]);
}

/* Keeps w, and Hφ in place of e. */
static void receive_H_phi(KgsChunk *chunk, const Round *round, long double *sums) {
  double *phi = kgs_at(chunk, PHI), *w = kgs_at(chunk, W), *e = kgs_at(chunk, E);
  KgsComplexes via = kgs_at(chunk, KGS_VIA);
  KGS_EACH (i, chunk) w[i] = -round->descent->least_V;
  kgs_add_potential(chunk, round->descent->V, 1, w);
  KGS_EACH (i, chunk) {
    w[i] -= via.im[i];
    e[i] = via.re[i] + w[i] * phi[i];
  }
  sums[PHI_W_PHI] += weighted_dot(chunk, w, phi, phi);
}

/* Begins a round at of_phi · φ + of_q · q. */
static Round move_and_measure(KgsDescent *descent, double of_phi, double of_q) {
  KgsSpace *space = descent->space;
  KgsLanes via = KGS_VIA.lanes;
  Round round = {.descent = descent, .of_phi = of_phi, .of_q = of_q};
  KGS_SWEEP(kgs_over_points(space, 0, via), send_phi(chunk, &round));
  integrate(kgs_over_modes(space, via, via), apply_to_phi, &round);
  integrate(kgs_over_points(space, via, 0), receive_H_phi, &round);

  const double *sum = round.sum;
  double M = sum[PHI_PHI], mean_R = kgs_mode(descent->model, 0).R - descent->model->beta;
  double mean_well = mean_R * M / kgs_grid_volume(&space->layout.grid);
  round.lambda = -(sum[PHI_T_PHI] + sum[PHI_W_PHI]) / M;
  descent->ground.frequency = round.lambda - descent->least_V + mean_well;
  descent->ground.energy = -descent->ground.frequency * M + (sum[RHO_R_RHO] + mean_well * M) / 2;
  descent->tail = sqrt(sum[PHI_PHI_OUTER] / M);
  return round;
}

static void send_residual(KgsChunk *chunk, const Round *round, long double *sums) {
  double *phi = kgs_at(chunk, PHI), *w = kgs_at(chunk, W), *e = kgs_at(chunk, E);
  double *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) {
    e[i] += round->lambda * phi[i];
    via[i] = e[i] / sqrt(round->a + (w[i] - round->least_w));
  }
  sums[E_E] += dot(chunk, e, e);
}

static void divide_by_T(KgsChunk *chunk, const Round *round) {
  double *via = kgs_at(chunk, KGS_REAL_VIA);
  const double *T = kgs_modes(chunk, round->descent->model).T;
  KGS_EACH (i, chunk) via[i] *= round->a / (round->a + T[i]);
}

static void receive_y(KgsChunk *chunk, const Round *round, long double *sums) {
  double *phi = kgs_at(chunk, PHI), *w = kgs_at(chunk, W), *y = kgs_at(chunk, Y);
  double *e = kgs_at(chunk, E), *e_old = kgs_at(chunk, E_OLD), *q = kgs_at(chunk, Q);
  const double *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) {
    double height = round->a + (w[i] - round->least_w);
    y[i] = via[i] / sqrt(height) + e[i] / (height + round->largest_T);
  }
  sums[E_Y] += dot(chunk, e, y);
  sums[E_OLD_Y] += dot(chunk, e_old, y);
  sums[E_Q] += dot(chunk, e, q);
  sums[PHI_Y] += dot(chunk, phi, y);
  sums[PHI_Q] += dot(chunk, phi, q);
  kgs_copy(chunk, e, e_old);
}

double kgs_least_value(const KgsSpace *space, KgsRealField field) {
  const double *values = kgs_values(space, field);
  double least = INFINITY;
  for (int64_t i = 0; i < space->layout.slab.size; i++)
    least = values[i] < least ? values[i] : least;
  MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE, MPI_MIN, space->comm);
  return least;
}

/* Finds e and y. */
static void precondition(KgsSpace *space, const KgsModel *model, Round *round) {
  KgsLanes via = KGS_REAL_VIA.lanes;
  double lowest_T = kgs_mode(model, kgs_least_K(&space->layout.grid)).T;
  round->largest_T = kgs_mode(model, kgs_largest_K(&space->layout.grid)).T;
  round->least_w = kgs_least_value(space, W);
  round->a = fmax(-round->lambda - round->least_w, 0) + lowest_T;
  integrate(kgs_over_points(space, 0, via), send_residual, round);
  KGS_SWEEP(kgs_over_modes(space, via, via), divide_by_T(chunk, round));
  integrate(kgs_over_points(space, via, 0), receive_y, round);
}

/* Renews q, and sends q + iφq. */
static void send_direction(KgsChunk *chunk, const Round *round, long double *sums) {
  double *phi = kgs_at(chunk, PHI), *q = kgs_at(chunk, Q), *y = kgs_at(chunk, Y);
  KgsComplexes via = kgs_at(chunk, KGS_VIA);
  KGS_EACH (i, chunk) {
    via.re[i] = q[i] = round->of_q * q[i] - y[i] + round->of_phi * phi[i];
    via.im[i] = phi[i] * q[i];
  }
  sums[Q_Q] += dot(chunk, q, q);
  sums[Q_W_Q] += weighted_dot(chunk, kgs_at(chunk, W), q, q);
}

static void apply_to_direction(KgsChunk *chunk, const Round *round, long double *sums) {
  apply_symbols(chunk, round->descent->model, &sums[Q_T_Q], &sums[PHI_Q_R_PHI_Q]);
}

/* Finds q, and returns δ. */
static double choose_turn(KgsSpace *space, Round *round, double old_e_y) {
  const double *sum = round->sum;
  double M = sum[PHI_PHI], memory = fmax((sum[E_Y] - sum[E_OLD_Y]) / old_e_y, 0);
  round->of_q = memory * sum[E_Q] < sum[E_Y] ? memory : 0; // else q would lead uphill
  round->of_phi = (sum[PHI_Y] - round->of_q * sum[PHI_Q]) / M;
  integrate(kgs_over_points(space, 0, KGS_VIA.lanes), send_direction, round);
  integrate(kgs_over_modes(space, KGS_VIA.lanes, 0), apply_to_direction, round);

  double scale = sqrt(M / sum[Q_Q]), slope = scale * (round->of_q * sum[E_Q] - sum[E_Y]);
  double kappa =
      kgs_square(scale) * (sum[Q_T_Q] + sum[Q_W_Q] - 2 * sum[PHI_Q_R_PHI_Q]) + round->lambda * M;
  return kappa > 0 ? fmin(-slope / kappa, LONGEST_TURN) : LONGEST_TURN;
}

static void begin(KgsChunk *chunk, const Round *round, long double *sums) {
  (void)round;
  double *phi = kgs_at(chunk, PHI), *q = kgs_at(chunk, Q), *e_old = kgs_at(chunk, E_OLD);
  KGS_EACH (i, chunk) q[i] = e_old[i] = 0;
  sums[PHI_PHI] += dot(chunk, phi, phi);
}

static Round first_round(KgsDescent *descent) {
  Round given = {0};
  integrate(kgs_over_points(descent->space, 0, 0), begin, &given);
  return move_and_measure(descent, sqrt(descent->ground.mass / given.sum[PHI_PHI]), 0);
}

void kgs_descent_measure(KgsDescent *descent) { first_round(descent); }

bool kgs_descend(KgsDescent *descent) {
  KgsSpace *space = descent->space;
  KgsGround *ground = &descent->ground;
  double old_e_y = INFINITY;
  Round round = first_round(descent);
  for (int count = 0; count < MOST_ROUNDS; count++) {
    precondition(space, descent->model, &round);
    ground->residual = sqrt(round.sum[E_E] / ground->mass) / round.a;
    if (!isfinite(ground->residual)) return false;
    if (ground->residual < SMALL_RESIDUAL + DBL_EPSILON * round.largest_T / round.a) return true;
    double delta = choose_turn(space, &round, old_e_y);
    old_e_y = round.sum[E_Y];
    round = move_and_measure(descent, cos(delta) * sqrt(ground->mass / round.sum[PHI_PHI]),
                             sin(delta) * sqrt(ground->mass / round.sum[Q_Q]));
  }
  return false;
}
