#include "model/model.h"

#include "spectral/symbol.h"

void kgs_isolate(KgsModel *model, const KgsGrid *grid) {
  model->dim = grid->dim;
  model->reach = INFINITY;
  for (int axis = 0; axis < grid->dim; axis++)
    model->reach = fmin(model->reach, grid->length[axis] / 2);
}

KgsStatus kgs_model_check(const KgsModel *model) {
  if (!(model->c >= 1e-3 && model->c <= 1e8) && model->c != INFINITY)
    return KGS_REFUSE("-c must lie between 1e-3 and 1e8, or be inf, not %g", model->c);
  if (!isfinite(model->alpha) || model->alpha == 0)
    return KGS_REFUSE("-dispersion must be a finite number other than 0; the usual ones are 0.5 "
                      "and 1");
  return KGS_OK;
}

bool kgs_is_paper_system(const KgsModel *model) {
  return kgs_z_evolves(model) && model->m == model->c && model->r == 1 && model->s == 1 &&
         model->g == 1 && model->g_gradient == 0 && model->beta == 0 && !model->has_potential;
}

double complex kgs_carrier(const KgsModel *model, long double t) {
  long double phase = kgs_z_evolves(model) ? t * model->c * model->m : 0;
  return CMPLX((double)cosl(phase), (double)sinl(phase));
}

/* Green's function is (D − |x|)/2, ln(D/|x|)/2π or 1/(4π|x|), and 0 beyond D. Since D is half the
 * shortest side, kD may be small only along a far longer one. */
double kgs_isolated_response(const KgsModel *model, double K) {
  double D = model->reach, x = sqrt(K) * D;
  if (model->dim != 2) return model->g * (K > 0 ? 2 * kgs_square(sin(x / 2)) / K : D * D / 2);
  return model->g * (x > 1e-2 ? (1 - j0(x)) / K : D * D / 4 * (1 - x * x / 16 * (1 - x * x / 36)));
}

KGS_INLINE void put_mode(KgsModes modes, int64_t i, KgsMode mode) {
  modes.T[i] = mode.T;
  modes.Omega[i] = mode.Omega;
  modes.omega[i] = mode.omega;
  modes.sigma[i] = mode.sigma;
  modes.A[i] = mode.A;
  modes.R[i] = mode.R;
}

/* The loop vectorises once the compiler sees that it needs no power and no Bessel function. */
KGS_KERNEL static void fill_plain_modes(const KgsChunk *chunk, KgsModel model, KgsModes modes) {
  model.r = model.s = 1;
  model.reach = 0;
  KGS_EACH (i, chunk) put_mode(modes, i, kgs_mode(&model, modes.K[i]));
}

KgsModes kgs_modes(KgsChunk *chunk, const KgsModel *model) {
  KgsModes modes = {.K = kgs_mode_function(chunk, KGS_K_SQUARED)};
  double **arrays[] = {&modes.T, &modes.Omega, &modes.omega, &modes.sigma, &modes.A, &modes.R};
  for (int a = 0; a < KGS_COUNT(arrays); a++) *arrays[a] = kgs_scratch(chunk);
  if (model->r == 1 && model->s == 1 && model->reach == 0) {
    fill_plain_modes(chunk, *model, modes);
    return modes;
  }
  for (int64_t i = 0; i < chunk->size; i += 2) { // a cosine and its sine
    KgsMode mode = kgs_mode(model, modes.K[i]);
    put_mode(modes, i, mode);
    put_mode(modes, i + 1, mode);
  }
  return modes;
}
