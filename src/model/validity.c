#include "model/validity.h"

#include "spectral/tally.h"

static void send_product(KgsChunk *chunk, const KgsModel *model, const KgsPotential *V,
                         bool density) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI), product = kgs_at(chunk, KGS_VIA);
  const double *z = kgs_at(chunk, kgs_field(KGS_Z));
  double *well = kgs_scratch(chunk);
  for (int64_t i = 0; i < chunk->size; i++)
    well[i] = z[i] - model->beta * kgs_abs2(kgs_get(psi, i));
  if (V && !density) kgs_add_potential(chunk, V, -1, well);
  for (int64_t i = 0; i < chunk->size; i++)
    kgs_put(product, i, (density ? conj(kgs_get(psi, i)) : well[i]) * kgs_get(psi, i));
}

double kgs_cut_of_products(KgsSpace *space, const KgsModel *model, const KgsPotential *V) {
  KgsTallies tallies;
  double squares[2 * KGS_SQUARES];
  kgs_tallies_start(space, &tallies);
  for (int at = 0; at <= KGS_SQUARES; at += KGS_SQUARES) {
    KGS_SWEEP(kgs_over_points(space, 0, KGS_VIA.lanes), send_product(chunk, model, V, at > 0));
    KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, 0),
              kgs_tally_squares(chunk, kgs_at(chunk, KGS_VIA), tallies.by[thread].of + at));
  }
  kgs_tallies_total(space, &tallies, 2 * KGS_SQUARES, 0, squares);
  return fmax(kgs_outer_share(squares), kgs_outer_share(squares + KGS_SQUARES));
}

/* Sums of ρ and ρx, then the largest x and −x at which there is matter. Positions count from the
 * box's near side for the one, and from its far side for the other. */
enum {
  MASS,
  MOMENT,
  SUMS = MOMENT + 3,
  HIGHEST = SUMS,
  LOWEST = HIGHEST + 3,
  TALLIES = LOWEST + 3
};

static double density_at(KgsChunk *chunk, KgsComplexes psi, int64_t i, double x[3]) {
  const KgsLayout *layout = &chunk->space->layout;
  kgs_position(&layout->grid, &layout->slab, chunk->in_array + i, x);
  for (int axis = 0; axis < 3; axis++) x[axis] -= layout->grid.origin[axis];
  return kgs_abs2(kgs_get(psi, i));
}

static void locate_matter(KgsChunk *chunk, double least_rho, long double *of) {
  const double *length = chunk->space->layout.grid.length;
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  double own[TALLIES] = {0}, x[3];
  for (int64_t i = 0; i < chunk->size; i++) {
    double rho = density_at(chunk, psi, i, x);
    own[MASS] += rho;
    for (int axis = 0; axis < 3; axis++) own[MOMENT + axis] += rho * x[axis];
    for (int axis = 0; axis < 3 && rho > least_rho; axis++) {
      own[HIGHEST + axis] = fmax(own[HIGHEST + axis], x[axis]);
      own[LOWEST + axis] = fmax(own[LOWEST + axis], length[axis] - x[axis]);
    }
  }
  for (int t = 0; t < TALLIES; t++) of[t] = t < SUMS ? of[t] + own[t] : fmaxl(of[t], own[t]);
}

typedef struct {
  double centres[2][3], radius;
} Balls;

static void weigh_outside(KgsChunk *chunk, const Balls *balls, long double *outside) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  for (int64_t i = 0; i < chunk->size; i++) {
    double x[3], rho = density_at(chunk, psi, i, x);
    for (int b = 0; b < 2; b++) {
      double square = 0;
      for (int axis = 0; axis < 3; axis++) square += kgs_square(x[axis] - balls->centres[b][axis]);
      if (square > kgs_square(balls->radius)) outside[b] += rho;
    }
  }
}

double kgs_stray_mass(KgsSpace *space, const KgsModel *model, double max_psi) {
  KgsTallies tallies;
  double of[TALLIES], outside[2];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, 0, 0),
            locate_matter(chunk, 1e-3 * max_psi * max_psi, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, SUMS, TALLIES - SUMS, of);
  if (of[MASS] == 0) return 0;
  Balls balls = {.radius = model->reach / 2};
  for (int axis = 0; axis < 3; axis++) {
    double lowest = space->layout.grid.length[axis] - of[LOWEST + axis];
    balls.centres[0][axis] = of[MOMENT + axis] / of[MASS];
    balls.centres[1][axis] = (lowest + of[HIGHEST + axis]) / 2;
  }
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, 0, 0), weigh_outside(chunk, &balls, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, 2, 0, outside);
  return fmin(outside[0], outside[1]) / of[MASS];
}
