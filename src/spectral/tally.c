#include "spectral/tally.h"

void kgs_tallies_start(const KgsSpace *space, KgsTallies *tallies) {
  for (int thread = 0; thread < space->options.threads; thread++)
    tallies->by[thread] = (KgsTally){{0}};
}

void kgs_tallies_total(const KgsSpace *space, const KgsTallies *tallies, int sums, int maxima,
                       double *total) {
  for (int t = 0; t < sums + maxima; t++) {
    long double all = 0;
    for (int thread = 0; thread < space->options.threads; thread++)
      all = t < sums ? all + tallies->by[thread].of[t] : fmaxl(all, tallies->by[thread].of[t]);
    total[t] = (double)all;
  }
  kgs_sum(space->comm, total, sums);
  if (maxima) MPI_Allreduce(MPI_IN_PLACE, total + sums, maxima, MPI_DOUBLE, MPI_MAX, space->comm);
}

/* Numbers without a sign are ordered like their bits, and every compiler vectorises the largest of
 * integers. */
KGS_KERNEL static double largest_of(const KgsChunk *chunk, const double *sizes) {
  typedef union {
    double size;
    int64_t bits;
  } Size;
  int64_t most = 0;
  for (int64_t i = 0; i < chunk->size; i++) most = kgs_max(most, (Size){sizes[i]}.bits);
  return (Size){.bits = most}.size;
}

void kgs_tally_largest(const KgsChunk *chunk, const double *sizes, long double *largest) {
  *largest = fmaxl(*largest, largest_of(chunk, sizes));
}

KGS_KERNEL static void add_form(KgsChunk *chunk, KgsComplexes f, const double *symbol,
                                long double *sums) {
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  double whole = 0, tail = 0, form = 0, tail_form = 0;
#pragma omp simd reduction(+ : whole, tail, form, tail_form)
  for (int64_t i = 0; i < chunk->size; i++) {
    double square = weight[i] * kgs_abs2(kgs_get(f, i));
    double in_tail = (outer[i] > 0 ? 1.0 : 0.0) * square;
    whole += square;
    tail += in_tail;
    form += symbol[i] * square;
    tail_form += symbol[i] * in_tail;
  }
  sums[KGS_SQUARE] += whole;
  sums[KGS_OUTER_SQUARE] += tail;
  sums[KGS_FORM] += form;
  sums[KGS_OUTER_FORM] += tail_form;
}

void kgs_tally_form(KgsChunk *chunk, KgsComplexes f, const double *symbol, long double *sums) {
  add_form(chunk, f, symbol, sums);
}

void kgs_tally_squares(KgsChunk *chunk, KgsComplexes f, long double *sums) {
  add_form(chunk, f, kgs_mode_function(chunk, KGS_K_SQUARED), sums);
}
