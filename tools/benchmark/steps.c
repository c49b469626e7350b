/* Times a step of each scheme beside bare FFTW-MPI transforms, in turns within one process, so that
 * a noisy machine slows both alike. Prints "SCHEME STEP P R" in seconds, each the best of several.
 * With "-" for the wisdom file it leaves out the bare transforms.
 *
 *     bench_steps WISDOM_FILE THREADS EXCHANGE SCHEME[,SCHEME...] N1 N2 [N3] */
#include "base/profile.h"
#include "initial/datum.h"
#include "schemes/stepper.h"

#include <fftw3-mpi.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  fftw_plan forward, backward;
} Pair;

/* In place and out of place. The faster of the two sets the floor. */
typedef struct {
  Pair complex_pairs[2], real_pairs[2];
  fftw_complex *arrays[2];
} Floor;

static void plan_floor(const KgsGrid *grid, const char *wisdom, Floor *f) {
  MPI_Comm comm = MPI_COMM_WORLD;
  ptrdiff_t n[3], count, start;
  for (int axis = 0; axis < grid->dim; axis++) n[grid->dim - 1 - axis] = grid->points[axis];
  size_t size = (size_t)fftw_mpi_local_size(grid->dim, n, comm, &count, &start);
  for (int a = 0; a < 2; a++) f->arrays[a] = fftw_alloc_complex(size);
  fftw_import_wisdom_from_filename(wisdom);
  unsigned out = FFTW_MEASURE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_OUT;
  unsigned in = FFTW_MEASURE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN;
  for (int a = 0; a < 2; a++) {
    fftw_complex *x = f->arrays[0], *k = f->arrays[a];
    f->complex_pairs[a] = (Pair){fftw_mpi_plan_dft(grid->dim, n, x, k, comm, FFTW_FORWARD, out),
                                 fftw_mpi_plan_dft(grid->dim, n, k, x, comm, FFTW_BACKWARD, in)};
    f->real_pairs[a] = (Pair){fftw_mpi_plan_dft_r2c(grid->dim, n, (double *)x, k, comm, out),
                              fftw_mpi_plan_dft_c2r(grid->dim, n, k, (double *)x, comm, in)};
  }
  for (int a = 0; a < 2; a++) memset(f->arrays[a], 0, size * sizeof(fftw_complex));
  fftw_mpi_gather_wisdom(comm);
  if (kgs_rank(comm) == 0) fftw_export_wisdom_to_filename(wisdom);
}

static double together(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  return kgs_now();
}

/* Makes `call` for a hundredth of a second and at least once, and lowers `best` to its time. */
#define TIME(best, call)                                                                           \
  for (double spent = 0; kgs_any(MPI_COMM_WORLD, spent < 0.01);) {                                 \
    double started = together();                                                                   \
    (call);                                                                                        \
    double seconds = together() - started;                                                         \
    (best) = fmin(best, seconds);                                                                  \
    spent += seconds;                                                                              \
  }

static void there_and_back(Pair pair) {
  fftw_execute(pair.forward);
  fftw_execute(pair.backward);
}

/* Many short turns give both sides a share of the moments when the machine is quiet. */
static void take_turns(KgsStepper *stepper, const Floor *floor) {
  double P = INFINITY, R = INFINITY, step = INFINITY;
  int64_t points = kgs_grid_size(&stepper->step.space->layout.grid);
  int rounds = points >= 1 << 23 ? 2 : points >= 1 << 14 && points < 1 << 18 ? 120 : 10;
  for (int round = 0; round < rounds; round++) {
    for (int a = 0; a < 2 && floor; a++) {
      TIME(P, there_and_back(floor->complex_pairs[a]))
      TIME(R, there_and_back(floor->real_pairs[a]))
    }
    TIME(step, kgs_stepper_advance(stepper))
  }
  kgs_say(MPI_COMM_WORLD, "%s %g %g %g", stepper->scheme->name, step, P, R);
}

static KgsStatus time_scheme(const char *name, const KgsDatumContext *context,
                             KgsSpaceOptions options, const Floor *floor) {
  const KgsScheme *scheme = kgs_scheme(name);
  if (!scheme) return KGS_REFUSE("there is no scheme %s", name);
  kgs_scheme_reserve(scheme, context->grid.dim, &options);
  KgsStepper stepper = {.step.model = context->model};
  KGS_TRY(kgs_space_create(MPI_COMM_WORLD, &context->grid, &options, &stepper.step.space));
  kgs_space_cache_plans(stepper.step.space);
  kgs_datum_fill(&kgs_smooth, stepper.step.space, context);
  kgs_state_from_fields(stepper.step.space, &context->model);
  kgs_stepper_use(&stepper, (KgsMethod){scheme, 0.001L, true});
  take_turns(&stepper, floor);
  kgs_space_destroy(stepper.step.space);
  return KGS_OK;
}

static KgsStatus time_all(int argc, char **argv) {
  if (argc < 7 || argc > 8)
    return KGS_REFUSE("usage: bench_steps WISDOM_FILE THREADS EXCHANGE SCHEMES N1 N2 [N3]");
  KgsSpaceOptions options = {.threads = (int)strtol(argv[2], NULL, 10), .rigor = KGS_PLAN_MEASURE};
  for (int e = 0; kgs_exchange_name(e); e++)
    if (strcmp(argv[3], kgs_exchange_name(e)) == 0) options.exchange = (KgsExchange)e;
  KgsDatumContext context = {.grid = {.dim = argc - 5}, .model = {10, 0.5}};
  for (int axis = 0; axis < context.grid.dim; axis++) {
    context.grid.points[axis] = strtol(argv[5 + axis], NULL, 10);
    context.grid.length[axis] = 2 * M_PI;
  }
  KGS_TRY(kgs_grid_check(&context.grid));
  Floor planned, *floor = strcmp(argv[1], "-") != 0 ? &planned : NULL;
  if (floor) plan_floor(&context.grid, argv[1], floor);
  for (const char *name = strtok(argv[4], ","); name; name = strtok(NULL, ","))
    KGS_TRY(time_scheme(name, &context, options, floor));
  return KGS_OK;
}

int main(int argc, char **argv) {
  int threading;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
  fftw_init_threads();
  fftw_mpi_init();
  KgsStatus status = time_all(argc, argv);
  if (status != KGS_OK) kgs_warn(MPI_COMM_WORLD, "%s", kgs_error_message());
  MPI_Finalize();
  return (int)status;
}
