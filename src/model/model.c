#include "model/model.h"

KgsStatus kgs_model_check(const KgsModel *model) {
  if (!(model->c >= 1e-3 && model->c <= 1e8))
    return KGS_REFUSE("-c must lie between 1e-3 and 1e8, not %g", model->c);
  if (!isfinite(model->alpha) || model->alpha == 0)
    return KGS_REFUSE("-dispersion must be a finite number other than 0; the usual ones are 0.5 "
                      "and 1");
  return KGS_OK;
}

double complex kgs_carrier(double c, long double t) {
  long double phase = t * c * c;
  return CMPLX((double)cosl(phase), (double)sinl(phase));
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
