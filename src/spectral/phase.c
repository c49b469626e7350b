#include "spectral/phase.h"

/* glibc's libmvec has these in every vector width, but announces them only under -ffast-math. */
#ifdef KGS_HAVE_LIBMVEC
#pragma omp declare simd notinbranch
double sin(double x); // NOLINT(readability-redundant-declaration)
#pragma omp declare simd notinbranch
double cos(double x); // NOLINT(readability-redundant-declaration)
#endif

KGS_KERNEL static void turn(KgsRun *run, KgsComplexes f, const double *theta,
                            KgsComplexes product) {
  // In one loop the compiler would merge the two calls into a scalar sincos.
  KgsComplexes phase = kgs_complex_scratch(run);
  KGS_EACH (i, run) phase.re[i] = cos(theta[i]);
  KGS_EACH (i, run) phase.im[i] = sin(theta[i]);
  // The vector cosine errs more often one way than the other, and the mass would follow it. One
  // Newton step puts the factor back on the unit circle.
  KGS_EACH (i, run) {
    double complex e = kgs_get(phase, i);
    double excess = (creal(e) - 1) * (creal(e) + 1) + kgs_square(cimag(e));
    kgs_put(product, i, kgs_get(f, i) * (e - excess / 2 * e));
  }
}

void kgs_turn(KgsRun *run, KgsComplexes f, const double *theta, KgsComplexes product) {
  turn(run, f, theta, product);
}
