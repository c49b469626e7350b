#include "waves/ground.h"

#include "base/hash.h"
#include "spectral/tally.h"
#include "waves/descent.h"
#include "waves/shapes.h"

static const double LARGE_EDGE = 1e-4, ROUGH_POTENTIAL = 1e-7;

KgsStatus kgs_ground_check(const KgsModel *model) {
  if (model->alpha > 0) return KGS_OK;
  return KGS_REFUSE("-init_ground: the energy has a least value only for a positive -dispersion");
}

/* What the start and the warnings need to know of V. */
typedef struct {
  double least, depth; /* min V, and mean V − min V */
  bool varies[3];      /* along each axis */
  bool is_rough;       /* as at the seam of the box, if it is not periodic */
} Landscape;

/* Writes V − offset in place of φ. */
static void put_potential(KgsChunk *chunk, const KgsPotential *V, double offset, long double *sum) {
  double *values = kgs_at(chunk, KGS_GROUND_PHI);
  KGS_EACH (i, chunk) values[i] = -offset;
  kgs_add_potential(chunk, V, 1, values);
  for (int64_t i = 0; i < chunk->size; i++) *sum += values[i];
}

static double mean_above(KgsSpace *space, const KgsPotential *V, double offset) {
  KgsTallies tallies;
  double sum;
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, 0, 0), put_potential(chunk, V, offset, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, 1, 0, &sum);
  return sum / (double)kgs_grid_size(&space->layout.grid);
}

/* After the squares: Σ|V̂|² over the modes that vary along each axis. */
enum { ALONG = KGS_SQUARES, SUMS = ALONG + 3 };

static void tally_spectrum(KgsChunk *chunk, long double *sums) {
  KgsComplexes f = {kgs_at(chunk, KGS_REAL_VIA), kgs_scratch(chunk)};
  KGS_EACH (i, chunk) f.im[i] = 0;
  kgs_tally_squares(chunk, f, sums);
  for (int axis = 0; axis < chunk->space->layout.grid.dim; axis++) {
    const double *k = kgs_mode_function(chunk, KGS_K_ODD + axis);
    for (int64_t i = 0; i < chunk->size; i++)
      sums[ALONG + axis] += k[i] != 0 ? f.re[i] * f.re[i] : 0;
  }
}

/* Leaves V − min V in place of φ. */
static Landscape survey(KgsSpace *space, const KgsPotential *V) {
  Landscape landscape;
  mean_above(space, V, 0);
  landscape.least = kgs_least_value(space, KGS_GROUND_PHI);
  landscape.depth = mean_above(space, V, landscape.least);

  KgsTallies tallies;
  double sums[SUMS];
  KGS_SWEEP(kgs_over_points(space, 0, KGS_REAL_VIA.lanes),
            kgs_copy(chunk, kgs_at(chunk, KGS_GROUND_PHI), kgs_at(chunk, KGS_REAL_VIA)));
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, KGS_REAL_VIA.lanes, 0),
            tally_spectrum(chunk, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, SUMS, 0, sums);
  landscape.is_rough = kgs_outer_share(sums) > ROUGH_POTENTIAL;
  for (int axis = 0; axis < 3; axis++)
    landscape.varies[axis] = sums[ALONG + axis] > 1e-28 * sums[KGS_SQUARE];
  return landscape;
}

/* The noise breaks any symmetry of V, which could hold the descent on a saddle. Along an axis where
 * V is constant, a bump keeps a state that draws itself together in the middle of the box. */
static double start_at(const KgsGrid *grid, const Landscape *landscape, const double x[3],
                       double height) {
  double middle[3], centre[3], exponent = height / (1 + landscape->depth / 8);
  uint64_t hash = 0;
  kgs_middle(grid, middle);
  kgs_snap_to_grid(grid, middle, centre);
  for (int axis = 0; axis < 3; axis++) {
    double offset = (x[axis] - centre[axis]) / grid->length[axis];
    if (landscape->varies[axis])
      hash = kgs_hash(hash, (uint64_t)llround(offset * (double)grid->points[axis]));
    else
      exponent += 8 * kgs_square(sin(M_PI * offset));
  }
  return exp(-exponent) * (1 + kgs_uniform(hash) / 100);
}

/* From V − min V in place of φ. */
static void start_in_potential(KgsSpace *space, const Landscape *landscape) {
  double *phi = kgs_values(space, KGS_GROUND_PHI);
  KGS_ON_THREADS(space->options.threads, space->layout.slab.size, {
    double x[3];
    kgs_position(&space->layout.grid, &space->layout.slab, item, x);
    phi[item] = start_at(&space->layout.grid, landscape, x, phi[item]);
  });
}

static double energy_of_bump(KgsDescent *descent, double width) {
  double middle[3];
  kgs_middle(&descent->space->layout.grid, middle);
  kgs_put_bump(descent->space, middle, width, KGS_GROUND_PHI);
  kgs_descent_measure(descent);
  return descent->ground.energy;
}

/* Where V is flat, a state that fills the box and one that its own field holds may both be local
 * minima, so start from the bump of least energy. If that is the narrowest, and so on its way to
 * collapse, prefer one that lies between two of more energy. */
static void start_from_bump(KgsDescent *descent) {
  enum { MOST_BUMPS = 64 };
  const KgsGrid *grid = &descent->space->layout.grid;
  double widest = M_PI / sqrt(kgs_least_K(grid)), energy[MOST_BUMPS];
  int last = (int)fmin(log2(fmax(kgs_largest_K(grid) / kgs_least_K(grid), 1)), MOST_BUMPS - 1);
  int best = 0, held = 0;
  for (int n = 0; n <= last; n++) {
    energy[n] = energy_of_bump(descent, widest / pow(M_SQRT2, n));
    if (energy[n] < energy[best]) best = n;
    if (n >= 2 && energy[n - 1] < fmin(energy[n - 2], energy[n])) held = n - 1;
  }
  energy_of_bump(descent, widest / pow(M_SQRT2, best == last && held > 0 ? held : best));
}

/* The share of φ's height that is left on the faces across those axes. */
static double measure_edge(const KgsSpace *space, const bool axes[3]) {
  const KgsGrid *grid = &space->layout.grid;
  const double *phi = kgs_values(space, KGS_GROUND_PHI);
  double largest[2] = {0}; // anywhere, and on a face
  for (int64_t i = 0; i < space->layout.slab.size; i++) {
    double x[3];
    kgs_position(grid, &space->layout.slab, i, x);
    largest[0] = fmax(largest[0], fabs(phi[i]));
    for (int axis = 0; axis < 3; axis++)
      if (axes[axis] && grid->points[axis] > 1 && x[axis] == grid->origin[axis])
        largest[1] = fmax(largest[1], fabs(phi[i]));
  }
  MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, space->comm);
  return largest[1] / largest[0];
}

/* The state is meant to be periodic along an axis where V is smooth and periodic, or where V is
 * constant and nothing attracts. */
static void warn_of_edge(const KgsDescent *descent, const Landscape *landscape) {
  bool is_trapped = landscape->depth > 0, confines[3];
  for (int axis = 0; axis < 3; axis++)
    confines[axis] =
        landscape->varies[axis] ? landscape->is_rough : kgs_may_attract(descent->model);
  double edge = measure_edge(descent->space, confines);
  if (edge <= fmax(LARGE_EDGE, descent->tail)) return; // else it may be the grid's ringing
  kgs_warn(descent->space->comm,
           "-init_ground: the state still has %.1e of its height on the faces of the box, so it is "
           "not that of open space; use a larger -length%s",
           edge, is_trapped ? ", with an -origin that puts the trap in the middle" : " or mass");
}

static void send_density(KgsChunk *chunk) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  double *via = kgs_at(chunk, KGS_REAL_VIA), *z_t = kgs_at(chunk, kgs_field(KGS_Z_T));
  KGS_EACH (i, chunk) {
    via[i] = psi.re[i] * psi.re[i];
    psi.im[i] = z_t[i] = 0;
  }
}

static void respond(KgsChunk *chunk, const KgsModel *model) {
  double *via = kgs_at(chunk, KGS_REAL_VIA);
  const double *R = kgs_modes(chunk, model).R;
  KGS_EACH (i, chunk) via[i] *= R[i];
}

/* The other three fields, from φ. */
static void complete_fields(KgsSpace *space, const KgsModel *model) {
  KgsLanes via = KGS_REAL_VIA.lanes;
  KGS_SWEEP(kgs_over_points(space, 0, via), send_density(chunk));
  KGS_SWEEP(kgs_over_modes(space, via, via), respond(chunk, model));
  KGS_SWEEP(kgs_over_points(space, via, 0),
            kgs_copy(chunk, kgs_at(chunk, KGS_REAL_VIA), kgs_at(chunk, kgs_field(KGS_Z))));
}

/* A state that collapses stops at the grid's scale, and seems to converge there. */
static KgsStatus judge(const KgsDescent *descent, bool converged) {
  const KgsGround *ground = &descent->ground;
  if (!isfinite(ground->residual) || !isfinite(ground->energy))
    return KGS_REFUSE("-init_ground: the descent for the mass %g leaves the range of numbers",
                      ground->mass);
  if (descent->tail > KGS_CONTRACTED && kgs_may_attract(descent->model))
    return KGS_REFUSE("-init_ground: the state of mass %g contracts to the grid, with %.1e of its "
                      "norm in the top third of the modes; use a finer -grid, or a smaller mass if "
                      "this one collapses and has no ground state",
                      ground->mass, descent->tail);
  if (converged) return KGS_OK;
  return KGS_REFUSE(
      "-init_ground: the descent stalls at a residual of %.1e; this happens if the -potential is "
      "so weak that the state moves almost freely, or rises above about 1e15",
      ground->residual);
}

KgsStatus kgs_ground_fill(KgsGround *ground, double mass, KgsSpace *space, const KgsModel *model,
                          const KgsPotential *V) {
  KGS_TRY(kgs_ground_check(model));
  Landscape landscape = survey(space, V);
  KgsDescent descent = {space, model, V, landscape.least, .ground.mass = mass};
  if (landscape.depth > 0)
    start_in_potential(space, &landscape);
  else
    start_from_bump(&descent);
  bool converged = kgs_descend(&descent);
  KGS_TRY(judge(&descent, converged));
  warn_of_edge(&descent, &landscape);
  complete_fields(space, model);
  *ground = descent.ground;
  return KGS_OK;
}

void kgs_print_ground(MPI_Comm comm, const KgsGround *ground) {
  if (ground->mass == 0) return;
  kgs_say(comm, "  ground   frequency %.10g, energy %.10g, residual %.0e", ground->frequency,
          ground->energy, ground->residual);
}
