#include "stepping/lookout.h"

#include <float.h>

enum { DEGREE = 12, SAMPLES_A_RUN = 65536, LEAST_SAMPLES = 32, SIZE = KGS_SKETCH_SIZE };

typedef struct {
  double of[DEGREE + 1][SIZE];
} Series;

/* On the nodes cos(πj/DEGREE), which include both ends of the step. */
KGS_INLINE void interpolate(KgsPotential *V, int sketch, double t, double tau, Series *series) {
  double cosines[2 * DEGREE], values[SIZE];
  for (int j = 0; j < 2 * DEGREE; j++) cosines[j] = cos(M_PI * j / DEGREE);
  *series = (Series){0};
  for (int j = 0; j <= DEGREE; j++) {
    kgs_potential_sketch(V, sketch, t + tau * (1 + cosines[j]) / 2, values);
    for (int n = 0; n <= DEGREE; n++) {
      double weight = (j % DEGREE ? 1 : 0.5) * (n % DEGREE ? 2. : 1.) / DEGREE;
      for (int k = 0; k < SIZE; k++)
        series->of[n][k] += weight * cosines[n * j % (2 * DEGREE)] * values[k];
    }
  }
}

/* The largest distance from the interpolant at x in [−1, 1], beyond round-off. */
KGS_INLINE double miss_at(const Series *series, double x, double values[SIZE]) {
  double T = 1, next = x, miss = 0;
  for (int n = 0; n <= DEGREE; n++) {
    for (int k = 0; k < SIZE; k++) values[k] -= T * series->of[n][k];
    double after = 2 * x * next - T;
    T = next;
    next = after;
  }
  for (int k = 0; k < SIZE; k++) {
    double beyond = fabs(values[k]) - 1e3 * DBL_EPSILON * fabs(series->of[0][k]);
    miss = isnan(beyond) ? INFINITY : beyond > miss ? beyond : miss;
  }
  return miss;
}

typedef struct {
  double miss, bend;
} Fit;

KGS_KERNEL static void fit_sketch(KgsPotential *V, int sketch, double t, double tau, int samples,
                                  double offset, Fit *fit) {
  Series series;
  double values[SIZE];
  interpolate(V, sketch, t, tau, &series);
  for (int j = 0; j < samples; j++) {
    double share = (j + offset) / samples;
    kgs_potential_sketch(V, sketch, t + tau * share, values);
    fit->miss = fmax(fit->miss, miss_at(&series, 2 * share - 1, values));
  }
  for (int k = 0; k < SIZE; k++) {
    double bend = 0;
    for (int n = 3; n <= DEGREE; n++) bend += fabs(series.of[n][k]);
    fit->bend = fmax(fit->bend, bend);
  }
}

/* The sketches take the times in turn. */
static Fit fit_potential(KgsPotential *V, double t, double tau, double run_length) {
  int sketches = kgs_potential_sketches(V);
  double samples = fmax(LEAST_SAMPLES, SAMPLES_A_RUN * fmin(1, tau / run_length));
  Fit fit = {0};
  for (int s = 0; s < sketches; s++)
    fit_sketch(V, s, t, tau, (int)ceil(samples / sketches), (s + 0.5) / sketches, &fit);
  return fit;
}

/* Halves the step until V is smooth on it, then gives back what it can. */
KgsOutlook kgs_look_out(KgsPotential *V, double t, double tau, double tolerance,
                        double run_length) {
  if (!kgs_potential_names_t(V)) return (KgsOutlook){.reach = tau};
  double shortest = 1e-13 * fmax(run_length, fabs(t)), failed = tau;
  Fit fit = fit_potential(V, t, tau, run_length);
  while (fit.miss > tolerance) {
    if (kgs_is_negligible(fit.miss * tau, tolerance, run_length) || tau < shortest)
      return (KgsOutlook){tau, fit.bend, .jumps = true, .diverges = isinf(fit.miss)};
    failed = tau;
    tau /= 2;
    fit = fit_potential(V, t, tau, run_length);
  }
  for (int round = 0; round < 6 && tau < failed; round++) {
    double middle = (tau + failed) / 2;
    Fit longer = fit_potential(V, t, middle, run_length);
    if (longer.miss > tolerance)
      failed = middle;
    else
      tau = middle, fit = longer;
  }
  return (KgsOutlook){.reach = tau, .bend = fit.bend};
}
