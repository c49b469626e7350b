#include "spectral/phase.h"

/* glibc's libmvec has these in every vector width, but announces them only under -ffast-math. */
#ifdef KGS_HAVE_LIBMVEC
#pragma omp declare simd notinbranch
double sin(double x); // NOLINT(readability-redundant-declaration)
#pragma omp declare simd notinbranch
double cos(double x); // NOLINT(readability-redundant-declaration)
#endif

/* For |Θ| ≤ ¼ these terms of the series reach round-off, at a third of the library's cost. */
KGS_INLINE double complex cis_less_one(double theta) {
  double t = -theta * theta, tt = t * t;
  double even = (1. / 2 + t * (1. / 24)) +
                tt * ((1. / 720 + t * (1. / 40320)) + tt * (1. / 3628800 + t * (1. / 479001600)));
  double odd =
      (1. / 6 + t * (1. / 120)) + tt * ((1. / 5040 + t * (1. / 362880)) + tt * (1. / 39916800));
  return CMPLX(t * even, theta + theta * t * odd);
}

KGS_INLINE bool all_small(const KgsChunk *chunk, const double *theta) {
  int64_t large = 0;
  for (int64_t i = 0; i < chunk->size; i++) large |= fabs(theta[i]) > 0.25 ? -1 : 0;
  return !large;
}

KGS_INLINE void turn_far(KgsChunk *chunk, KgsComplexes f, const double *theta,
                         KgsComplexes product) {
  // In one loop the compiler would merge the two calls into a scalar sincos.
  KgsComplexes phase = kgs_complex_scratch(chunk);
  KGS_EACH (i, chunk) phase.re[i] = cos(theta[i]);
  KGS_EACH (i, chunk) phase.im[i] = sin(theta[i]);
  // The vector cosine errs more often one way than the other, and the mass would follow it. One
  // Newton step puts the factor back on the unit circle.
  KGS_EACH (i, chunk) {
    double complex e = kgs_get(phase, i);
    double excess = (creal(e) - 1) * (creal(e) + 1) + kgs_square(cimag(e));
    kgs_put(product, i, kgs_get(f, i) * (e - excess / 2 * e));
  }
}

KGS_KERNEL static void turn(KgsChunk *chunk, KgsComplexes f, const double *theta,
                            KgsComplexes product) {
  if (!all_small(chunk, theta)) {
    turn_far(chunk, f, theta, product);
    return;
  }
  KGS_EACH (i, chunk) kgs_put(product, i, kgs_get(f, i) + kgs_get(f, i) * cis_less_one(theta[i]));
}

void kgs_turn(KgsChunk *chunk, KgsComplexes f, const double *theta, KgsComplexes product) {
  turn(chunk, f, theta, product);
}
