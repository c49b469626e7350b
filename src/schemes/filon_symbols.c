#include "schemes/filon_symbols.h"

#include "schemes/filter.h"

KgsFilonStep kgs_filon_step(const KgsFilon *scheme, const KgsStep *step) {
  KgsFilonStep filon = {step, .rule = kgs_quadrature(scheme->m, scheme->nodes)};
  for (int j = 0; j < scheme->m / 2; j++) {
    filon.drifts[j] = kgs_drift(step, filon.rule.h[j]);
    filon.to_middle[j] = kgs_drift(step, -scheme->nodes[j] / 2);
  }
  return filon;
}

/* e^{−ixξ_j/2} for j ≤ m/2. All other waves are made of these, since sines are the main cost. */
static void set_waves(const KgsFilonStep *filon, const KgsMode *mode, double complex *waves) {
  int m = filon->rule.m;
  for (int j = 0; j < m / 2; j++) waves[j] = kgs_u_flow(filon->to_middle[j], mode);
  waves[m / 2] = m % 2 ? 1 : conj(waves[m / 2 - 1]);
}

static void set_p(const KgsFilonStep *filon, double Omega, double chi, const double complex *waves,
                  double complex *p) {
  const KgsQuadrature *rule = &filon->rule;
  double tau = filon->step->tau;
  kgs_filon_weights(rule, tau * Omega, waves[0], p);
  for (int j = 0; 2 * j < rule->m; j++) {
    p[j] *= chi * tau * waves[j];
    if (j == 0) p[j] += CMPLX(0, (1 - chi) / Omega);
    p[rule->m - 1 - j] = conj(p[j]);
  }
}

static void set_wave_symbols(const KgsFilonStep *filon, const KgsMode *mode, double chi,
                             KgsFilonSymbols *s) {
  int m = filon->rule.m;
  double complex waves[KGS_MOST_NODES / 2 + 1] = {0};
  set_waves(filon, mode, waves);
  for (int j = 0; j < m / 2; j++) s->E[j] = waves[j] * conj(waves[j + 1]);
  set_p(filon, mode->Omega, chi, waves, s->p);
  s->U[0] = mode->R;
  for (int j = 0; j + 1 < m; j++)
    s->U[j + 1] = s->E[kgs_min(j, m - 2 - j)] * kgs_kicked_u(s->U[j], 1, s->A, s->p[j]);
}

void kgs_filon_symbols(const KgsFilonStep *filon, double K, KgsFilonSymbols *s) {
  const KgsStep *step = filon->step;
  int m = filon->rule.m;
  bool evolves = kgs_z_evolves(&step->model);
  KgsMode mode = kgs_mode(&step->model, K);
  KgsWindows window = kgs_step_windows(step, &mode);
  s->A = mode.A;
  s->R_tilde = mode.R - step->model.beta;
  s->smoothing = (evolves ? window.chi : window.chi2) / (1 + kgs_square(window.nu / (m - 1)));
  s->n = 1 / (1 + kgs_square(step->tau * fmax(mode.omega - K / 2, 0) / (m - 1)));
  if (evolves) set_wave_symbols(filon, &mode, window.chi, s);
  for (int j = 0; j < m; j++)
    s->g[j] = window.chi2 * (step->tau * filon->rule.W[j] * s->R_tilde -
                             (evolves ? creal(s->p[j] * s->U[j]) : 0));
}

/* The four fractions. They cancel for small θ, where their series take over: with
 * t_n = (−θ²)ⁿ/(2n + 3)!, the first three are ½ Σ t_n, −Σ n t_n and ½ Σ (n + 1) t_n/4ⁿ. */
static KgsGradientWeights exact_integrals(double theta) {
  if (fabs(theta) >= 1) {
    double complex half = kgs_cis(theta / 2), whole = half * half;
    double cube = theta * theta * theta;
    return (KgsGradientWeights){(theta - cimag(whole)) / (2 * cube),
                                (theta * (2 + creal(whole)) - 3 * cimag(whole)) / (2 * cube),
                                (2 * cimag(half) - theta * creal(half)) / cube, 1. / 12};
  }
  KgsGradientWeights sum = {.zero = 1. / 12};
  double t = 1. / 6;
  for (int n = 0; n < 10; n++) {
    sum.c += t / 2;
    sum.s -= n * t;
    sum.x += (n + 1) * t / (2 << 2 * n);
    t *= -theta * theta / ((2 * n + 4) * (2 * n + 5));
  }
  return sum;
}

KgsGradientWeights kgs_gradient_weights(const KgsFilon *scheme, const KgsStep *step) {
  KgsQuadrature rule = kgs_quadrature(scheme->m, scheme->nodes);
  double theta = step->tau * kgs_carrier_frequency(&step->model), sigma = -0.5;
  double complex q[KGS_MOST_NODES], Q = 0;
  kgs_filon_weights(&rule, theta, kgs_cis(theta / 2), q);
  for (int j = 0; j < rule.m; j++) Q -= q[j] / 2;
  KgsGradientWeights sum = {0}, exact = exact_integrals(theta);
  for (int j = 0; j + 1 < rule.m; j++) {
    double h = (double)rule.h[j];
    Q += q[j];
    sigma += rule.W[j];
    sum.c += h * kgs_square(creal(Q));
    sum.s += h * kgs_square(cimag(Q));
    sum.x += h * sigma * creal(Q);
    sum.zero += h * sigma * sigma;
  }
  double scale = step->model.alpha * step->tau * step->tau * step->tau;
  return (KgsGradientWeights){scale * (sum.c - exact.c), scale * (sum.s - exact.s),
                              scale * (sum.x - exact.x), scale * (sum.zero - exact.zero)};
}
