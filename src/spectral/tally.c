#include "spectral/tally.h"

void kgs_tallies_start(const KgsSpace *space, KgsTallies *tallies) {
  for (int thread = 0; thread < space->options.threads; thread++)
    tallies->by[thread] = (KgsTally){{0}};
}

void kgs_tallies_total(const KgsSpace *space, const KgsTallies *tallies, int sums, int maxima,
                       double *total) {
  double own[KGS_TALLY_SIZE];
  for (int t = 0; t < sums + maxima; t++) {
    long double all = 0;
    for (int thread = 0; thread < space->options.threads; thread++)
      all = t < sums ? all + tallies->by[thread].of[t] : fmaxl(all, tallies->by[thread].of[t]);
    own[t] = (double)all;
  }
  MPI_Reduce(own, total, sums, MPI_DOUBLE, MPI_SUM, 0, space->comm);
  if (maxima) MPI_Reduce(own + sums, total + sums, maxima, MPI_DOUBLE, MPI_MAX, 0, space->comm);
  MPI_Bcast(total, sums + maxima, MPI_DOUBLE, 0, space->comm);
}

KGS_KERNEL static void add_squares(KgsChunk *chunk, KgsComplexes f, long double *sums) {
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  double whole = 0, tail = 0, gradient = 0, tail_gradient = 0;
#pragma omp simd reduction(+ : whole, tail, gradient, tail_gradient)
  for (int64_t i = 0; i < chunk->size; i++) {
    double square = weight[i] * kgs_abs2(kgs_get(f, i));
    double in_tail = (outer[i] > 0 ? 1.0 : 0.0) * square;
    whole += square;
    tail += in_tail;
    gradient += K[i] * square;
    tail_gradient += K[i] * in_tail;
  }
  sums[KGS_SQUARE] += whole;
  sums[KGS_OUTER_SQUARE] += tail;
  sums[KGS_GRADIENT] += gradient;
  sums[KGS_OUTER_GRADIENT] += tail_gradient;
}

void kgs_tally_squares(KgsChunk *chunk, KgsComplexes f, long double *sums) {
  add_squares(chunk, f, sums);
}
