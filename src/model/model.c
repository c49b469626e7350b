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

/* Σ (ix)ⁿ / (n! (n + j + 1)), which reaches round-off within 28 terms for |x| < 2. */
static double complex moment_series(int j, double x) {
  double complex term = 1, sum = 0;
  for (int n = 0; n < 28 && kgs_abs2(term) > 1e-40 * x * x; n++) {
    sum += term / (n + j + 1);
    term = kgs_times_i(term) * (x / (n + 1));
  }
  return sum;
}

double complex kgs_moment(int j, double x) {
  if (fabs(x) < 2) return moment_series(j, x); // the recurrence cancels here
  double complex half = kgs_cis(x / 2), whole = half * half;
  double complex m = half * (2 * cimag(half) / x);
  for (int n = 1; n <= j; n++) m = -kgs_times_i(whole - n * m) / x;
  return m;
}
