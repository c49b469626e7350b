#include "model/observe.h"

#include "spectral/symbol.h"

/* Means over the box, by Parseval's sum where they involve derivatives, and then maxima. */
enum {
  U_NORM,
  U_TAIL,
  PSI_NORM,
  PSI_TAIL,
  ENERGY,
  MOMENTUM,
  SUMS = MOMENTUM + 3,
  MAX_RHO = SUMS,
  MAX_Z,
  TALLIES
};

typedef struct {
  _Alignas(64) long double of[TALLIES];
} Tally;

/* Σ a·b·c over the run. */
KGS_INLINE double dot(const KgsRun *run, const double *a, const double *b, const double *c) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int64_t i = 0; i < run->size; i++) sum += a[i] * b[i] * c[i];
  return sum;
}

/* Tallies the L² norm of f, its tail, and `potential` |f|² + `kinetic` |∇f|² as energy. */
KGS_INLINE void tally_norms(KgsRun *run, KgsComplexes f, int norm, double potential, double kinetic,
                            Tally *tally) {
  const double *weight = kgs_mode_function(run, KGS_WEIGHT);
  const double *outer = kgs_mode_function(run, KGS_OUTER);
  const double *K = kgs_mode_function(run, KGS_K_SQUARED);
  double whole = 0, tail = 0, gradient = 0;
#pragma omp simd reduction(+ : whole, tail, gradient)
  for (int64_t i = 0; i < run->size; i++) {
    double square = weight[i] * kgs_abs2(kgs_get(f, i));
    whole += square;
    tail += (outer[i] > 0 ? 1.0 : 0.0) * square;
    gradient += K[i] * square;
  }
  tally->of[norm] += whole;
  tally->of[norm + 1] += tail;
  tally->of[ENERGY] += potential * whole + kinetic * gradient;
}

/* Tallies `factor` · Im f · ∇ Re f as momentum. */
KGS_INLINE void tally_momentum(KgsRun *run, KgsComplexes f, double factor, Tally *tally) {
  const double *weight = kgs_mode_function(run, KGS_WEIGHT);
  KgsComplexes derivative = kgs_complex_scratch(run);
  for (int axis = 0; axis < run->space->layout.grid.dim; axis++) {
    kgs_differentiate(run, axis, f, derivative);
    tally->of[MOMENTUM + axis] += factor * dot(run, weight, f.im, derivative.re);
  }
}

/* c⁻² z_t² + |∇z|² + c² z² has the mean of c²|u|² + |∇u|². Sends z + i z_t. */
KGS_KERNEL static void observe_u(KgsRun *run, double c, Tally *tally) {
  KgsComplexes u = kgs_at(run, KGS_U_VIEW), pair = kgs_at(run, KGS_VIA);
  const double *K = kgs_mode_function(run, KGS_K_SQUARED);
  KGS_EACH (i, run) kgs_put(pair, i, CMPLX(u.re[i], -kgs_Omega(c, K[i]) * u.im[i]));
  tally_norms(run, u, U_NORM, c * c / 2, 0.5, tally);
  tally_momentum(run, pair, -1 / (c * c), tally);
}

/* Receives z + i z_t and sends ψ. */
KGS_KERNEL static void observe_points(KgsRun *run, double points, Tally *tally) {
  KgsComplexes via = kgs_at(run, KGS_VIA), psi = kgs_at(run, KGS_PSI);
  double *z = kgs_at(run, kgs_field(KGS_Z)), *z_t = kgs_at(run, kgs_field(KGS_Z_T));
  kgs_copy_complex(run, via, (KgsComplexes){z, z_t});
  kgs_copy_complex(run, psi, via);
  double coupling = 0, max_rho = 0, max_z = 0;
#pragma omp simd reduction(+ : coupling) reduction(max : max_rho, max_z)
  for (int64_t i = 0; i < run->size; i++) {
    double rho = kgs_abs2(kgs_get(psi, i)), size = fabs(z[i]);
    coupling += z[i] * rho;
    max_rho = rho > max_rho ? rho : max_rho;
    max_z = size > max_z ? size : max_z;
  }
  tally->of[ENERGY] -= coupling / points;
  if (max_rho > tally->of[MAX_RHO]) tally->of[MAX_RHO] = max_rho;
  if (max_z > tally->of[MAX_Z]) tally->of[MAX_Z] = max_z;
}

/* Im(ψ̄ ∇ψ) has the mean of −2 Im ψ ∇ Re ψ. */
KGS_KERNEL static void observe_psi(KgsRun *run, double alpha, Tally *tally) {
  KgsComplexes psi = kgs_at(run, KGS_VIA);
  tally_norms(run, psi, PSI_NORM, 0, alpha, tally);
  tally_momentum(run, psi, -2, tally);
}

/* Adds up the threads, then the ranks. */
static void combine(MPI_Comm comm, const Tally *tallies, int threads, double *total) {
  for (int t = 0; t < TALLIES; t++) {
    long double own = 0;
    for (int thread = 0; thread < threads; thread++)
      own = t < SUMS ? own + tallies[thread].of[t] : fmaxl(own, tallies[thread].of[t]);
    total[t] = (double)own;
  }
  MPI_Allreduce(MPI_IN_PLACE, total, SUMS, MPI_DOUBLE, MPI_SUM, comm);
  MPI_Allreduce(MPI_IN_PLACE, total + SUMS, TALLIES - SUMS, MPI_DOUBLE, MPI_MAX, comm);
}

static double share(double part, double whole) { return whole > 0 ? sqrt(part / whole) : 0; }

KgsInvariants kgs_observe(KgsSpace *space, const KgsModel *model) {
  const KgsGrid *grid = &space->layout.grid;
  double points = (double)kgs_grid_size(grid), volume = kgs_grid_volume(grid), sum[TALLIES];
  Tally tallies[KGS_MAX_THREADS];
  int threads = space->options.threads;
  for (int thread = 0; thread < threads; thread++) tallies[thread] = (Tally){{0}};
  KgsLanes via = KGS_VIA.lanes;
  KGS_SWEEP(kgs_over_modes(space, 0, via), observe_u(run, model->c, &tallies[thread]));
  KGS_SWEEP(kgs_over_points(space, via, via), observe_points(run, points, &tallies[thread]));
  KGS_SWEEP(kgs_over_modes(space, via, 0), observe_psi(run, model->alpha, &tallies[thread]));
  combine(space->comm, tallies, threads, sum);
  return (KgsInvariants){
      .mass = volume * sum[PSI_NORM],
      .energy = volume * sum[ENERGY],
      .momentum = {volume * sum[MOMENTUM], volume * sum[MOMENTUM + 1], volume * sum[MOMENTUM + 2]},
      .max_psi = sqrt(sum[MAX_RHO]),
      .max_z = sum[MAX_Z],
      .tail = fmax(share(sum[U_TAIL], sum[U_NORM]), share(sum[PSI_TAIL], sum[PSI_NORM])),
  };
}

bool kgs_invariants_are_finite(const KgsInvariants *invariants) {
  return isfinite(invariants->mass) && isfinite(invariants->energy);
}
