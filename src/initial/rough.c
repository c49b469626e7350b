/* Random data of Sobolev regularity r: û_k and ψ̂_k are ξ_k (1 + K)^{−(r + d/2)/2}, each scaled to
 * the L² norm 1. ξ_k is a hash of the seed, the field and the mode numbers, so it does not depend
 * on the ranks, and a finer grid only adds modes. */
#include "base/hash.h"
#include "initial/datum.h"
#include "model/observe.h"

#include <string.h>

static double complex xi(const KgsDatumContext *context, int field, const int64_t mode[3],
                         int sign) {
  uint64_t hash = kgs_hash((uint64_t)context->options.seed, (uint64_t)field);
  for (int axis = 0; axis < 3; axis++) {
    bool nyquist = 2 * mode[axis] == context->grid.points[axis]; // its own mirror image
    hash = kgs_hash(hash, (uint64_t)(nyquist ? mode[axis] : sign * mode[axis]));
  }
  return CMPLX(kgs_uniform(kgs_hash(hash, 0)), kgs_uniform(kgs_hash(hash, 1)));
}

static double decay(const KgsDatumContext *context, const int64_t mode[3]) {
  double K = 0;
  for (int axis = 0; axis < 3; axis++)
    K += kgs_square(kgs_wave_number(&context->grid, axis, mode[axis]));
  return pow(1 + K, -(context->options.regularity + context->grid.dim / 2.0) / 2);
}

/* Writes the half spectra of the field's real and imaginary part, and returns this rank's Σ|f̂|². */
static double draw(const KgsSpace *space, const KgsDatumContext *context, int field,
                   double *parts[2]) {
  const KgsLayout *layout = &space->layout;
  KgsShare columns = kgs_column_share(layout);
  long double sum = 0;
  for (int64_t j = 0; j < columns.count; j++) {
    for (int64_t row = 0; row < layout->planes.total; row++) {
      int64_t mode[3], at = kgs_mode_offset(layout, columns.start + j, row);
      kgs_mode_at(layout, columns.start + j, row, mode);
      double size = decay(context, mode);
      double complex f = size * xi(context, field, mode, 1);
      double complex mirror = size * conj(xi(context, field, mode, -1));
      double complex halves[2] = {(f + mirror) / 2, kgs_times_i(mirror - f) / 2};
      for (int part = 0; part < 2; part++) {
        parts[part][at] = creal(halves[part]);
        parts[part][at + 1] = cimag(halves[part]);
        sum += space->modes[KGS_WEIGHT].column[j] * kgs_abs2(halves[part]);
      }
    }
  }
  return (double)sum;
}

/* Where z does not evolve, only ψ is drawn. */
static void fill(KgsSpace *space, const KgsDatumContext *context) {
  const KgsComplexSpectrum state[] = {KGS_U_HAT, KGS_PSI_HAT};
  int64_t size = space->layout.array_size;
  for (int field = kgs_z_evolves(&context->model) ? 0 : 1; field < 2; field++) {
    double *parts[2];
    for (int part = 0; part < 2; part++)
      parts[part] = memset(kgs_coefficients(space, (KgsRealSpectrum){state[field].array + part}), 0,
                           (size_t)size * sizeof(double));
    double sum = draw(space, context, field, parts);
    kgs_sum(space->comm, &sum, 1);
    double norm = sqrt(kgs_grid_volume(&context->grid) * sum);
    for (int part = 0; part < 2; part++)
      for (int64_t i = 0; i < size; i++) parts[part][i] /= norm;
  }
  kgs_preview_from_state(space, &context->model);
  kgs_fill_fields(space, &context->model);
}

const KgsDatum kgs_rough = {.name = "rough", .fill = fill};
