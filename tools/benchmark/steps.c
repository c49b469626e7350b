/* Times a step of each scheme beside bare FFTW-MPI transforms, in turns within one process, so that
 * a noisy machine slows both alike. Prints "SCHEME STEP P R" in seconds, each the best of several.
 *
 *     bench_steps WISDOM_FILE THREADS N1 N2 [N3] */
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

static void time_pairs(const Pair pairs[2], int repeats, double *best) {
  for (int a = 0; a < 2; a++) {
    for (int r = 0; r < repeats; r++) {
      double started = together();
      fftw_execute(pairs[a].forward);
      fftw_execute(pairs[a].backward);
      *best = fmin(*best, together() - started);
    }
  }
}

static KgsStatus time_scheme(const KgsScheme *scheme, const KgsDatumContext *setting, int threads,
                             const Floor *floor) {
  KgsSpaceOptions options = {.threads = threads, .rigor = KGS_PLAN_MEASURE};
  kgs_scheme_reserve(scheme, setting->grid.dim, &options);
  KgsStepper stepper = {.step.model = setting->model};
  KGS_TRY(kgs_space_create(MPI_COMM_WORLD, &setting->grid, &options, &stepper.step.space));
  kgs_space_cache_plans(stepper.step.space);
  kgs_datum_fill(&kgs_smooth, stepper.step.space, setting);
  kgs_state_from_fields(stepper.step.space, &setting->model);
  kgs_stepper_use(&stepper, (KgsMethod){scheme, 0.001L, true});
  int repeats = kgs_grid_size(&setting->grid) < 1 << 23 ? 4 : 1;
  double P = INFINITY, R = INFINITY, step = INFINITY;
  for (int round = 0; round < 4; round++) {
    time_pairs(floor->complex_pairs, repeats, &P);
    time_pairs(floor->real_pairs, repeats, &R);
    for (int r = 0; r < repeats; r++) {
      double started = together();
      kgs_stepper_advance(&stepper);
      step = fmin(step, together() - started);
    }
  }
  kgs_say(MPI_COMM_WORLD, "%s %g %g %g", scheme->name, step, P, R);
  kgs_space_destroy(stepper.step.space);
  return KGS_OK;
}

static KgsStatus time_all(int argc, char **argv) {
  if (argc < 5 || argc > 6) return KGS_REFUSE("usage: bench_steps WISDOM_FILE THREADS N1 N2 [N3]");
  KgsDatumContext setting = {.grid = {.dim = argc - 3}, .model = {10, 0.5}};
  for (int axis = 0; axis < setting.grid.dim; axis++) {
    setting.grid.points[axis] = strtol(argv[3 + axis], NULL, 10);
    setting.grid.length[axis] = 2 * M_PI;
  }
  KGS_TRY(kgs_grid_check(&setting.grid));
  Floor floor;
  plan_floor(&setting.grid, argv[1], &floor);
  const KgsScheme *schemes[] = {&kgs_filon2, &kgs_filon4, &kgs_ua1, &kgs_ua2, &kgs_strang};
  for (int s = 0; s < KGS_COUNT(schemes); s++)
    KGS_TRY(time_scheme(schemes[s], &setting, (int)strtol(argv[2], NULL, 10), &floor));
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
