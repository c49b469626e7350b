#include "model/observe.h"

#include "spectral/tally.h"

/* Means over the box, by Parseval's sum where they involve derivatives, and then maxima. */
enum {
  OF_U = 0,
  OF_PSI = KGS_SQUARES,
  COUPLING = 2 * KGS_SQUARES,
  MOMENTUM,
  SUMS = MOMENTUM + 3,
  MAX_RHO = SUMS,
  MAX_Z,
  TALLIES
};

/* Σ a·b·c over the chunk. */
KGS_INLINE double dot(const KgsChunk *chunk, const double *a, const double *b, const double *c) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int64_t i = 0; i < chunk->size; i++) sum += a[i] * b[i] * c[i];
  return sum;
}

/* Tallies `factor` · Im f · ∇ Re f as momentum. */
KGS_INLINE void tally_momentum(KgsChunk *chunk, KgsComplexes f, double factor, KgsTally *tally) {
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  KgsComplexes derivative = kgs_complex_scratch(chunk);
  for (int axis = 0; axis < chunk->space->layout.grid.dim; axis++) {
    kgs_differentiate(chunk, axis, f, derivative);
    tally->of[MOMENTUM + axis] += factor * dot(chunk, weight, f.im, derivative.re);
  }
}

/* Sends z + i z_t. */
KGS_KERNEL static void send_pair(KgsChunk *chunk, double c) {
  KgsComplexes u = kgs_at(chunk, KGS_U_PREVIEW), pair = kgs_at(chunk, KGS_VIA);
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  KGS_EACH (i, chunk) kgs_put(pair, i, CMPLX(u.re[i], -kgs_Omega(c, K[i]) * u.im[i]));
}

static void receive_pair(KgsChunk *chunk) {
  KgsComplexField pair = {kgs_field(KGS_Z).array};
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_VIA), kgs_at(chunk, pair));
}

void kgs_fill_fields(KgsSpace *space, const KgsModel *model) {
  KGS_SWEEP(kgs_over_modes(space, 0, KGS_VIA.lanes), send_pair(chunk, model->c));
  KGS_SWEEP(kgs_over_points(space, KGS_VIA.lanes, 0), receive_pair(chunk));
}

KGS_KERNEL static void observe_u(KgsChunk *chunk, double c, KgsTally *tally) {
  send_pair(chunk, c);
  kgs_tally_squares(chunk, kgs_at(chunk, KGS_U_PREVIEW), tally->of + OF_U);
  tally_momentum(chunk, kgs_at(chunk, KGS_VIA), -1 / (c * c), tally);
}

/* Numbers without a sign are ordered like their bits, and every compiler vectorises the largest of
 * integers. */
typedef union {
  double size;
  int64_t bits;
} Size;

KGS_INLINE void tally_largest(const KgsChunk *chunk, const double *sizes, long double *largest) {
  int64_t most = 0;
  for (int64_t i = 0; i < chunk->size; i++) most = kgs_max(most, (Size){sizes[i]}.bits);
  *largest = fmaxl(*largest, (Size){.bits = most}.size);
}

/* Receives z + i z_t and sends ψ. */
KGS_KERNEL static void observe_points(KgsChunk *chunk, double points, KgsTally *tally) {
  KgsComplexes via = kgs_at(chunk, KGS_VIA), psi = kgs_at(chunk, KGS_PSI);
  const double *z = kgs_at(chunk, kgs_field(KGS_Z));
  receive_pair(chunk);
  kgs_copy_complex(chunk, psi, via);
  double coupling = 0, *rho = kgs_scratch(chunk), *z_abs = kgs_scratch(chunk);
#pragma omp simd reduction(+ : coupling)
  for (int64_t i = 0; i < chunk->size; i++) {
    rho[i] = kgs_abs2(kgs_get(psi, i));
    z_abs[i] = fabs(z[i]);
    coupling += z[i] * rho[i];
  }
  tally->of[COUPLING] += coupling / points;
  tally_largest(chunk, rho, &tally->of[MAX_RHO]);
  tally_largest(chunk, z_abs, &tally->of[MAX_Z]);
}

/* Im(ψ̄ ∇ψ) has the mean of −2 Im ψ ∇ Re ψ. */
KGS_KERNEL static void observe_psi(KgsChunk *chunk, KgsTally *tally) {
  KgsComplexes psi = kgs_at(chunk, KGS_VIA);
  kgs_tally_squares(chunk, psi, tally->of + OF_PSI);
  tally_momentum(chunk, psi, -2, tally);
}

/* c⁻² z_t² + |∇z|² + c² z² has the mean of c²|u|² + |∇u|². */
static double free_energy(double c, double alpha, const double *sum, int square, int gradient) {
  return (c * c * sum[OF_U + square] + sum[OF_U + gradient]) / 2 + alpha * sum[OF_PSI + gradient];
}

static KgsObservation conclude(double c, double alpha, double volume, const double *sum) {
  KgsInvariants invariants = {
      .mass = volume * sum[OF_PSI + KGS_SQUARE],
      .energy = volume * (free_energy(c, alpha, sum, KGS_SQUARE, KGS_GRADIENT) - sum[COUPLING]),
      .momentum = {volume * sum[MOMENTUM], volume * sum[MOMENTUM + 1], volume * sum[MOMENTUM + 2]},
      .max_psi = sqrt(sum[MAX_RHO]),
      .max_z = sum[MAX_Z],
      .tail = fmax(kgs_outer_share(sum + OF_U), kgs_outer_share(sum + OF_PSI)),
  };
  double scale = free_energy(c, fabs(alpha), sum, KGS_SQUARE, KGS_GRADIENT) + fabs(sum[COUPLING]);
  double in_tail = free_energy(c, fabs(alpha), sum, KGS_OUTER_SQUARE, KGS_OUTER_GRADIENT);
  return (KgsObservation){invariants, volume * scale, volume * in_tail};
}

KgsObservation kgs_observe(KgsSpace *space, const KgsModel *model) {
  const KgsGrid *grid = &space->layout.grid;
  double points = (double)kgs_grid_size(grid), sum[TALLIES];
  KgsTallies tallies;
  kgs_tallies_start(space, &tallies);
  KgsLanes via = KGS_VIA.lanes;
  KGS_SWEEP(kgs_over_modes(space, 0, via), observe_u(chunk, model->c, &tallies.by[thread]));
  KGS_SWEEP(kgs_over_points(space, via, via), observe_points(chunk, points, &tallies.by[thread]));
  KGS_SWEEP(kgs_over_modes(space, via, 0), observe_psi(chunk, &tallies.by[thread]));
  kgs_tallies_total(space, &tallies, SUMS, TALLIES - SUMS, sum);
  return conclude(model->c, model->alpha, kgs_grid_volume(grid), sum);
}

bool kgs_invariants_are_finite(const KgsInvariants *invariants) {
  return isfinite(invariants->mass) && isfinite(invariants->energy);
}
