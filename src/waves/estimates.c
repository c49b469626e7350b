#include "waves/estimates.h"

/* Where R = g/(m² + K) is all that acts, as in the paper's system, the waves are one family up to
 * their scales, and computed ones have been fitted. One at rest has the mass
 * (α m^{4−d}/g) f(μ), where μ = λ/(αm²). In motion m² + K becomes about m² + hK, with
 * h = 1 − |v|²/(dc²), and the mass (α m^{4−d}/g) h^{d/2−1} f(hμ). */
static bool is_yukawa(const KgsModel *model) {
  return model->m > 0 && model->g > 0 && model->r == 1 && model->s == 1 && model->g_gradient == 0 &&
         model->beta == 0;
}

/* The least f: in 2D that of Townes's soliton, for μ → 0, and in 3D that at μ = FOLD. */
static const double LEAST[] = {0, 11.700896, 122.34}, FOLD = 0.32;

static double unit_of_mass(int dim, const KgsModel *model, double h) {
  return model->alpha * pow(model->m, 4 - dim) / model->g * pow(h, dim / 2.0 - 1);
}

/* With h = 1 − |v|²/c² the attraction is too strong for every mode. At rest and in 2D the bound is
 * sharp. */
double kgs_least_mass(int dim, const KgsModel *model, const double velocity[3]) {
  double h = 1 - kgs_dot(velocity, velocity) / kgs_square(model->c);
  return is_yukawa(model) ? LEAST[dim - 1] * unit_of_mass(dim, model, h) : 0;
}

/* The fits, with e = f − LEAST:
 *
 *     1D   f = 4√μ + 2μ
 *     2D   μ = e √(1 + e/2) / 64
 *     3D   e = 46 (√μ + FOLD/√μ − 2√FOLD), but clear of the fold */
static double mu_of(int dim, double f) {
  double excess = fmax(f - LEAST[dim - 1], 1e-3);
  if (dim == 1) return kgs_square(f / (2 + sqrt(4 + 2 * f)));
  if (dim == 2) return excess * sqrt(1 + excess / 2) / 64;
  double b = sqrt(FOLD) + excess / 92;
  return fmax(kgs_square(b + sqrt(b * b - FOLD)), 2 * FOLD);
}

static KgsEstimate estimate_by_fits(int dim, const KgsModel *model, const KgsWave *wave) {
  static const double slopes[] = {2.3, 2, 1.7};
  double h = 1 - kgs_dot(wave->velocity, wave->velocity) / (dim * kgs_square(model->c));
  double frequency = wave->frequency > 0
                         ? wave->frequency
                         : model->alpha * kgs_square(model->m) *
                               mu_of(dim, wave->mass / unit_of_mass(dim, model, h)) / h;
  double kappa = sqrt(frequency / model->alpha);
  return (KgsEstimate){frequency, M_SQRT2 / kappa, kappa,
                       slopes[dim - 1] / fmin(kappa, cbrt(model->m * kappa * kappa))};
}

/* In any other system, take φ ∝ exp(−|ξ|²/2w²). With the mass M it has the energy MT̄ − ½M²I, where
 *
 *     T̄ = T(1/w²) Γ(d/2 + s)/Γ(d/2)        I = (2π)^{−d} ∫ (R − β) exp(−Kw²/2) dk.
 *
 * That is stationary in w for M = 4sT̄/J, with J = −w dI/dw, and then λ = MI − T̄. */
typedef struct {
  double mass, frequency;
  double open_frequency; /* without the box, which may make it infinite */
} Gaussian;

/* With m = 0 the box matters however large it is. It lowers λ as if the waves below this k were
 * missing, which follows from the constant term of its Green's function. */
static double lowest_wave(const KgsGrid *grid, const KgsModel *model) {
  static const double isolated[] = {2 / M_PI, 1.12, 0};
  if (model->reach > 0) return isolated[grid->dim - 1] / model->reach;
  return model->m > 0 ? 0 : 4 / pow(kgs_grid_volume(grid), 1.0 / grid->dim);
}

static Gaussian gaussian(const KgsGrid *grid, const KgsModel *model, const KgsWave *wave,
                         double w) {
  static const double spheres[] = {2, 2 * M_PI, 4 * M_PI}, step = 0.15; // of ln k
  int dim = grid->dim;
  double lowest = lowest_wave(grid, model), v2 = kgs_dot(wave->velocity, wave->velocity);
  double I_box = 0, I_open = 0, J = 0;
  KgsModel open = *model;
  open.reach = 0;
  for (int j = -90; j <= 15; j++) {
    double kw = exp(j * step), k = kw / w;
    KgsMode mode = kgs_mode(&open, k * k);
    double vk2 = fmin(v2 * mode.K / dim, 0.99 * kgs_square(mode.Omega)); // a mean over directions
    double term = (kgs_moving_response(model, mode.R, mode.Omega, vk2) - model->beta) *
                  exp(-kw * kw / 2) * spheres[dim - 1] * pow(k / (2 * M_PI), dim) * step;
    I_open += term;
    I_box += term * fmax(0, fmin(0.5 + log(k / lowest) / step, 1));
    J += term * kw * kw;
  }
  double T = kgs_mode(model, 1 / (w * w)).T * tgamma(dim / 2.0 + model->s) / tgamma(dim / 2.0);
  double mass = 4 * model->s * T / J;
  return (Gaussian){mass, mass * I_box - T, mass * I_open - T};
}

/* The nearest among the widths that the box and grid could hold. A wave is stable where the mass
 * rises as the width falls. The last two factors are those of computed waves. */
static KgsEstimate estimate_by_gaussians(const KgsGrid *grid, const KgsModel *model,
                                         const KgsWave *wave) {
  double kappa = pow(wave->frequency / model->alpha, 0.5 / model->s);
  KgsEstimate best = {wave->frequency, M_SQRT2 / kappa, kappa, 1 / kappa};
  double widest = 1 / sqrt(kgs_least_K(grid)), least_miss = INFINITY, wider_mass = INFINITY;
  int widths = (int)(10 * log(kgs_largest_K(grid) / kgs_least_K(grid)));
  for (int n = 0; n <= widths; n++) {
    double w = widest * exp(-0.05 * n);
    Gaussian g = gaussian(grid, model, wave, w);
    bool is_stable = g.mass > wider_mass * (1 + 1e-6);
    wider_mass = g.mass;
    if (!(g.mass > 0 && g.frequency > 0 && (is_stable || wave->frequency > 0))) continue;
    double miss =
        fabs(log(wave->frequency > 0 ? g.frequency / wave->frequency : g.mass / wave->mass));
    if (miss >= least_miss) continue;
    least_miss = miss;
    double decay = pow(fmax(g.open_frequency, g.frequency) / model->alpha, 0.5 / model->s);
    best = (KgsEstimate){g.frequency, w, fmin(decay, 1.75 / w), 1.3 * w};
  }
  return best;
}

KgsEstimate kgs_estimate(const KgsGrid *grid, const KgsModel *model, const KgsWave *wave) {
  return is_yukawa(model) ? estimate_by_fits(grid->dim, model, wave)
                          : estimate_by_gaussians(grid, model, wave);
}

double kgs_estimate_overlap(const KgsGrid *grid, const KgsWave *a, const KgsWave *b) {
  double xi[3], decay = fmin(a->estimate.decay, b->estimate.decay);
  double apart = decay * sqrt(kgs_offset(grid, a->at, b->at, xi));
  return pow(1 + apart, 2.5 - grid->dim / 2.0) * exp(-apart);
}

/* Yukawa's Z falls off like exp(−m|ξ|) |ξ|^{(1−d)/2}. */
static double estimate_well_edge(int dim, const KgsModel *model, const KgsWave *wave, double far) {
  if (model->m == 0 || model->g == 0 || model->r != 1) return 0;
  double edge = exp(-model->m * far) * pow(1 + far / wave->estimate.width, (1 - dim) / 2.0);
  return edge > KGS_LARGE_WELL_EDGE ? edge : 0;
}

/* For a fractional s, φ falls off only like |ξ|^{−d−2s}. */
void kgs_estimate_edge_and_tail(const KgsGrid *grid, const KgsModel *model, KgsWave *wave) {
  static const double heights[] = {8, 1.5, 0.7}; // fits, by dimension
  for (int axis = 0; axis < grid->dim; axis++) {
    double far = wave->estimate.decay * grid->length[axis] / 2;
    double edge = heights[grid->dim - 1] * exp(-far) +
                  fabs(sin(M_PI * model->s)) * pow(far, -grid->dim - 2 * model->s);
    edge = fmax(edge, estimate_well_edge(grid->dim, model, wave, grid->length[axis] / 2));
    double tail = exp(-wave->estimate.smoothness * kgs_room_for_modes(grid, model, wave, axis));
    wave->edge = fmin(fmax(wave->edge, edge), 1);
    wave->tail = fmin(fmax(wave->tail, tail), 1);
  }
}
