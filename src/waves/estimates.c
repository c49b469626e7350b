/* A wave at rest has the mass α c^{4−d} m(μ), where μ = λ/(αc²). In motion the symbol c² + K of Z
 * becomes about c² + gK, with g = 1 − |V|²/(dc²), and the mass α c^{4−d} g^{d/2−1} m(gμ). */
#include "waves/estimates.h"

/* The least m: in 2D that of Townes's soliton, for μ → 0, and in 3D that at μ = FOLD. */
static const double LEAST[] = {0, 11.700896, 122.34}, FOLD = 0.32;

static double unit_of_mass(int dim, const KgsModel *model, double g) {
  return model->alpha * pow(model->c, 4 - dim) * pow(g, dim / 2.0 - 1);
}

static double beta_squared(const KgsModel *model, const double velocity[3]) {
  return kgs_dot(velocity, velocity) / kgs_square(model->c);
}

/* With g = 1 − |V|²/c² the attraction is too strong for every mode. */
double kgs_least_mass(int dim, const KgsModel *model, const double velocity[3]) {
  return LEAST[dim - 1] * unit_of_mass(dim, model, 1 - beta_squared(model, velocity));
}

/* From fits to computed waves, with e = m − LEAST:
 *
 *     1D   m = 4√μ + 2μ
 *     2D   μ = e √(1 + e/2) / 64
 *     3D   e = 46 (√μ + FOLD/√μ − 2√FOLD), but clear of the fold */
static double mu_of(int dim, double m) {
  double excess = fmax(m - LEAST[dim - 1], 1e-3);
  if (dim == 1) return kgs_square(m / (2 + sqrt(4 + 2 * m)));
  if (dim == 2) return excess * sqrt(1 + excess / 2) / 64;
  double b = sqrt(FOLD) + excess / 92;
  return fmax(kgs_square(b + sqrt(b * b - FOLD)), 2 * FOLD);
}

double kgs_estimate_frequency(int dim, const KgsModel *model, const KgsWave *wave) {
  double g = 1 - beta_squared(model, wave->velocity) / dim;
  return model->alpha * kgs_square(model->c) *
         mu_of(dim, wave->mass / unit_of_mass(dim, model, g)) / g;
}

/* φ falls off like e^{−κ|ξ|}, with κ² = λ/α. */
static double decay(int dim, const KgsModel *model, const KgsWave *wave) {
  double frequency =
      wave->frequency > 0 ? wave->frequency : kgs_estimate_frequency(dim, model, wave);
  return sqrt(frequency / model->alpha);
}

static double estimate_overlap(const KgsGrid *grid, const KgsModel *model, const KgsWave *a,
                               const KgsWave *b) {
  double xi[3], kappa = fmin(decay(grid->dim, model, a), decay(grid->dim, model, b));
  double apart = kappa * sqrt(kgs_offset(grid, a->at, b->at, xi));
  return pow(1 + apart, 2.5 - grid->dim / 2.0) * exp(-apart);
}

void kgs_estimate_faults(const KgsGrid *grid, const KgsModel *model, KgsWave *waves, int index) {
  static const double heights[] = {8, 1.5, 0.7}, slopes[] = {2.3, 2, 1.7}; // fits, by dimension
  KgsWave *wave = &waves[index];
  double kappa = decay(grid->dim, model, wave), core = fmin(kappa, cbrt(model->c * kappa * kappa));
  for (int axis = 0; axis < grid->dim; axis++) {
    double edge = heights[grid->dim - 1] * exp(-kappa * grid->length[axis] / 2);
    double tail = exp(-slopes[grid->dim - 1] * kgs_room_for_modes(grid, model, wave, axis) / core);
    wave->edge = fmin(fmax(wave->edge, edge), 1);
    wave->tail = fmin(fmax(wave->tail, tail), 1);
  }
  if (index > 0)
    wave->overlap = fmin(estimate_overlap(grid, model, wave, &waves[wave->neighbour]), 1);
}
