#include "support.h"

#include "base/files.h"
#include "base/hash.h"
#include "base/memory.h"
#include "input/input.h"

#include <stdio.h>

void begin_tests(void) {
  int threading;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
  // A rank that went on to the next test would leave the others waiting.
  if (kgs_ranks(MPI_COMM_WORLD) > 1) setenv("CMOCKA_TEST_ABORT", "1", 1);
}

int end_tests(int failures) {
  MPI_Finalize();
  return failures > 0;
}

void check_between(double x, double low, double high, const char *text, const char *file,
                   int line) {
  if (x >= low && x <= high) return;
  print_error("%s:%d: %s is %.17g, outside [%.17g, %.17g]\n", file, line, text, x, low, high);
  fail();
}

int64_t draw(uint64_t *seed, int64_t least, int64_t most) {
  *seed = kgs_hash(1, *seed);
  return least + (int64_t)(*seed % (uint64_t)(most - least + 1));
}

KgsGrid random_grid(uint64_t *seed, int64_t most_points) {
  KgsGrid grid = {.dim = (int)draw(seed, 1, 3)};
  for (int axis = 0; axis < grid.dim; axis++) {
    grid.points[axis] = draw(seed, 1, most_points);
    grid.length[axis] = (double)draw(seed, 30, 90) / 10;
    grid.origin[axis] = (double)draw(seed, -20, 20) / 10;
  }
  assert_ok(kgs_grid_check(&grid));
  return grid;
}

KgsGrid box(double length, int64_t n1, int64_t n2, int64_t n3) {
  KgsGrid grid = {1 + (n2 > 0) + (n3 > 0), {n1, n2, n3}, {length, length, length}, {0, 0, 0}};
  assert_ok(kgs_grid_check(&grid));
  return grid;
}

KgsStepper make_stepper(KgsGrid grid, KgsModel model, int threads, bool dealias) {
  KgsSpaceOptions options = {.threads = threads, .dealias = dealias};
  KgsModel damped = model; // which a test may make it later
  damped.gamma = 1;
  for (int s = 0; kgs_scheme_name(s); s++)
    kgs_scheme_reserve(kgs_scheme(kgs_scheme_name(s)), &damped, grid.dim, &options);
  KgsStepper stepper = {.step.model = model};
  assert_ok(kgs_space_create(MPI_COMM_WORLD, &grid, &options, &stepper.step.space));
  return stepper;
}

KgsStepper start_from_datum(const KgsDatum *datum, KgsDatumContext context) {
  KgsStepper stepper = make_stepper(context.grid, context.model, 1, false);
  kgs_datum_fill(datum, stepper.step.space, &context);
  kgs_state_from_fields(stepper.step.space, &context.model);
  return stepper;
}

void finish(KgsStepper *stepper) { kgs_space_destroy(stepper->step.space); }

KgsInvariants run_with(KgsStepper *stepper, const KgsScheme *scheme, bool filter, double duration,
                       int64_t steps) {
  kgs_stepper_use(stepper, (KgsMethod){scheme, (long double)duration / steps, filter});
  for (int64_t step = 0; step < steps; step++) kgs_stepper_advance(stepper);
  return kgs_stepper_observe(stepper).invariants;
}

KgsInvariants run(KgsStepper *stepper, const KgsScheme *scheme, double duration, int64_t steps) {
  return run_with(stepper, scheme, true, duration, steps);
}

KgsPoint *copy_fields(const KgsSpace *space) {
  KgsPoint *points = kgs_zeroed((size_t)space->layout.slab.size * sizeof *points);
  for (int64_t i = 0; i < space->layout.slab.size; i++) points[i] = kgs_get_point(space, i);
  return points;
}

static double stated(const char *path, const char *name) {
  char *text = kgs_input_setting(MPI_COMM_WORLD, path, name, KGS_AS_NUMBER);
  double value = strtod(text, NULL);
  free(text);
  return value;
}

KgsStepper read_snapshot(const char *name) {
  KgsPath path = kgs_path("%s/%s", KGS_TEST_DATA, name);
  KgsInput input;
  assert_ok(kgs_input_inspect(MPI_COMM_WORLD, path.text, &input));
  KgsModel model = kgs_paper_model(stated(path.text, "c"), stated(path.text, "dispersion"));
  KgsStepper stepper = make_stepper(input.grid, model, 1, false);
  assert_ok(kgs_input_load(path.text, &input, stepper.step.space));
  return stepper;
}

static KgsPoint difference(KgsPoint a, KgsPoint b) {
  return (KgsPoint){a.z - b.z, a.z_t - b.z_t, a.psi - b.psi};
}

double max_distance(const KgsStepper *stepper, const KgsPoint *other) {
  const KgsSpace *space = stepper->step.space;
  double most = 0;
  for (int64_t i = 0; i < space->layout.slab.size; i++) {
    KgsPoint d = difference(kgs_get_point(space, i), other[i]);
    double parts[] = {d.z, d.z_t / kgs_square(stepper->step.model.c), creal(d.psi), cimag(d.psi)};
    for (int f = 0; f < KGS_FIELDS; f++)
      most = isnan(parts[f]) ? INFINITY : fmax(most, fabs(parts[f]));
  }
  MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  return most;
}

static void add_squares(KgsChunk *chunk, double r, double sums[2]) {
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  KgsComplexes fields[] = {kgs_at(chunk, KGS_U_HAT), kgs_at(chunk, KGS_PSI_HAT)};
  for (int f = 0; f < 2; f++)
    for (int64_t i = 0; i < chunk->size; i++)
      sums[f] += weight[i] * pow(1 + K[i], r) * kgs_abs2(kgs_get(fields[f], i));
}

double sobolev_distance(KgsStepper *stepper, const KgsPoint *other, double r) {
  KgsSpace *space = stepper->step.space;
  for (int64_t i = 0; i < space->layout.slab.size; i++)
    kgs_put_point(space, i, difference(kgs_get_point(space, i), other[i]));
  kgs_state_from_fields(space, &stepper->step.model);
  double sums[2] = {0, 0}, volume = kgs_grid_volume(&space->layout.grid);
  KGS_SWEEP(kgs_over_modes(space, 0, 0), add_squares(chunk, r, sums));
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm);
  return sqrt(volume * sums[0]) + sqrt(volume * sums[1]);
}
