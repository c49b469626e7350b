/* Real transforms from complex ones, private to src/spectral.
 *
 * A real row of 2m points is also a complex row of m points, which FFTW transforms more than twice
 * as fast. With Z that transform of a plane, a = Z(k), b = conj Z(−k) and t = −i e^{−iπ k₁/m}, the
 * half spectrum X is
 *
 *     X(k) = ½ (a + b + t (a − b))        X(m − k₁, −k₂) = ½ conj(a + b − t (a − b))
 *
 * and the same with X in place of Z, conj t, and no ½ leads back.
 * Rows of odd length take FFTW's real transform. */
#pragma once

#include "spectral/fft/two.h"
#include "spectral/layout.h"

/* space->twiddles has Re t twice for each k₁ up to m/2 + 1, then likewise −Im t and Im t. This is
 * the size of each part. */
static inline int64_t kgs_twiddle_size(const KgsLayout *l) {
  return 2 * (l->grid.points[0] / 4 + 2);
}

/* A rounded reciprocal would scale the mass the same way at every step, so only an exact one may
 * replace the division. */
typedef enum { KGS_BACKWARD, KGS_MULTIPLY, KGS_DIVIDE } KgsScaling;

static inline KgsScaling kgs_forward_scaling(const KgsLayout *l) {
  int64_t points = l->plane_size * l->planes.total;
  return points & (points - 1) ? KGS_DIVIDE : KGS_MULTIPLY;
}

#define KGS_SCALED(x, how, n)                                                                      \
  ((how) == KGS_BACKWARD ? (x) : (how) == KGS_MULTIPLY ? (x) * (1 / (n)) : (x) / (n))

/* The formula, on two numbers: turns Z(k) and Z(−k) into X(k) and its mirror image, or back. */
KGS_INLINE void kgs_butterfly(KgsTwo *own, KgsTwo *mirror, const KgsTwo *t_re, const KgsTwo *t_im,
                              KgsScaling how, double n) {
  KgsTwo a = *own, b = KGS_CONJ(*mirror), sum = a + b, d = a - b;
  KgsTwo along = *t_re * d, across = *t_im * KGS_SWAP_PARTS(d);
  KgsTwo turned = how == KGS_BACKWARD ? along - across : along + across;
  *own = KGS_SCALED(sum + turned, how, n);
  *mirror = KGS_CONJ(KGS_SCALED(sum - turned, how, n));
}
