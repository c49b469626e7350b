#include "schemes/quadrature.h"

/* Sets P_n(ξ) for n < m, and returns the weight of the node ξ. */
static long double legendre(int m, long double xi, long double P[KGS_MOST_NODES]) {
  P[0] = 1;
  P[1] = xi;
  for (int n = 2; n < m; n++) P[n] = ((2 * n - 1) * xi * P[n - 1] - (n - 1) * P[n - 2]) / n;
  return 1 / (m * (m - 1) * P[m - 1] * P[m - 1]);
}

double kgs_lobatto_weight(int m, long double node) {
  long double P[KGS_MOST_NODES] = {0};
  return (double)legendre(m, node, P);
}

KgsQuadrature kgs_quadrature(int m, const long double *nodes) {
  KgsQuadrature rule = {.m = m};
  for (int j = 0; j < m; j++) {
    long double P[KGS_MOST_NODES] = {0}, W = legendre(m, nodes[j], P);
    for (int n = 0; n < m; n++)
      rule.factor[j][n] = (double)(W * (n < m - 1 ? 2 * n + 1 : n) * (n % 4 < 2 ? 1 : -1) * P[n]);
    rule.W[j] = (double)W;
    if (j > 0) rule.h[j - 1] = (nodes[j] - nodes[j - 1]) / 2;
  }
  return rule;
}

/* (2n + 1)!! j_n(y)/yⁿ. For |y| < 4, 16 terms reach round-off. */
KGS_INLINE double bessel_series(int n, double y) {
  double term = 1, sum = 1;
#pragma GCC unroll 16
  for (int k = 1; k < 16; k++) {
    term *= y * y * (-1. / (2 * k * (2 * (n + k) + 1)));
    sum += term;
    if (fabs(term) < 1e-17) break;
  }
  return sum;
}

/* Where the upward recurrence cancels, the downward one is stable. The loops have fixed lengths, so
 * that the compiler does the divisions. */
static void small_bessels(double y, double j[KGS_MOST_NODES]) {
  enum { N = KGS_MOST_NODES };
  double s[N + 1] = {[N - 1] = bessel_series(N - 1, y), [N] = bessel_series(N, y)}, scale = 1;
  for (int n = N - 1; n > 0; n--)
    s[n - 1] = s[n] - y * y * (1. / ((2 * n + 1) * (2 * n + 3))) * s[n + 1];
  for (int n = 0; n < N; n++) {
    j[n] = scale * s[n];
    scale *= y * (1. / (2 * n + 3));
  }
}

static void large_bessels(double y, double complex wave, double j[KGS_MOST_NODES]) {
  double inverse = 1 / y;
  j[0] = cimag(wave) * inverse;
  j[1] = (j[0] - creal(wave)) * inverse;
  for (int n = 2; n < KGS_MOST_NODES; n++) j[n] = (2 * n - 1) * inverse * j[n - 1] - j[n - 2];
}

/* The nodes are symmetric, so q_{m−1−j} is the conjugate of q_j. */
void kgs_filon_weights(const KgsQuadrature *rule, double x, double complex wave,
                       double complex q[KGS_MOST_NODES]) {
  double bessel[KGS_MOST_NODES];
  if (fabs(x) < 8)
    small_bessels(x / 2, bessel);
  else
    large_bessels(x / 2, wave, bessel);
  for (int j = 0; 2 * j < rule->m; j++) {
    double parts[2] = {0, 0};
    for (int n = 0; n < KGS_MOST_NODES; n++) parts[n % 2] += rule->factor[j][n] * bessel[n];
    q[rule->m - 1 - j] = CMPLX(parts[0], -parts[1]);
    q[j] = CMPLX(parts[0], parts[1]);
  }
}

/* Σ (ix)ⁿ / (n! (n + j + 1)), two terms at a time. For |x| < 2, 28 terms reach round-off. */
static double complex moment_series(int j, double x) {
  double term = 1, re = 0, im = 0; // term is (ix)ⁿ/n!, which is real for even n
  for (int n = 0; n < 28 && fabs(term) > 1e-18; n += 2) {
    re += term / (n + j + 1);
    im += term / ((n + 1) * (n + j + 2));
    term *= -x * x / ((n + 1) * (n + 2));
  }
  return CMPLX(re, x * im);
}

double complex kgs_moment(int j, double x) {
  if (fabs(x) < 2) return moment_series(j, x); // the recurrence cancels here
  double complex half = kgs_cis(x / 2), whole = half * half;
  double complex m = half * (2 * cimag(half) / x);
  for (int n = 1; n <= j; n++) m = -kgs_times_i(whole - n * m) / x;
  return m;
}
