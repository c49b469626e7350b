/* Times the steps of several solvers beside bare FFTW-MPI transforms, in turns within one process,
 * so that a noisy machine slows all alike. Each CASE is one word that holds a solver's options.
 *
 *     bench_steps WISDOM_FILE ROUNDS CASE...
 *
 * Prints the best seconds of a complex and of a real transform pair, and then of each case's step.
 * With "-" for the wisdom file it leaves out the bare transforms. It uses only the public API, so
 * it can time the libkgs of another build. */
#include <fftw3-mpi.h>
#include <kgs/kgs.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CASES = 16, MOST_WORDS = 64 };
static const double TURN_SECONDS = 0.005;

typedef struct {
  fftw_plan forward, backward;
} Pair;

/* In place and out of place. The faster of the two sets the floor. */
typedef struct {
  Pair complex_pairs[2], real_pairs[2];
  fftw_complex *arrays[2];
} Floor;

static bool is_first_rank(void) {
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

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
  if (is_first_rank()) fftw_export_wisdom_to_filename(wisdom);
}

/* The first rank's time, once all have come here. */
static double together(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  double now = MPI_Wtime();
  MPI_Bcast(&now, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return now;
}

static void time_pair(Pair pair, double *best) {
  double started = together(), last = started;
  while (last - started < TURN_SECONDS) {
    fftw_execute(pair.forward);
    fftw_execute(pair.backward);
    double now = together();
    *best = fmin(*best, now - last);
    last = now;
  }
}

typedef struct {
  KgsSolver *solver;
  double best, started, last;
  int steps; /* of this turn */
} Case;

/* A turn's first step is not counted, as it may tabulate, and starts from a state at rest. */
static bool ends_turn(void *context) {
  Case *c = context;
  double now = together();
  if (c->steps == 1) c->started = now;
  if (c->steps > 1) c->best = fmin(c->best, now - c->last);
  c->last = now;
  return c->steps++ > 1 && now - c->started >= TURN_SECONDS;
}

static KgsStatus open_case(char *options, Case *c) {
  const char *words[MOST_WORDS + 1] = {strtok(options, " ")};
  for (int w = 1; w < MOST_WORDS && words[w - 1]; w++) words[w] = strtok(NULL, " ");
  *c = (Case){.best = INFINITY};
  KgsStatus status = kgs_solver_create_with(MPI_COMM_WORLD, words, &c->solver);
  if (status == KGS_OK) kgs_solver_interrupt_when(c->solver, ends_turn, c);
  return status;
}

/* Many short turns give every side a share of the moments when the machine is quiet. */
static void take_turns(Case *cases, int count, const Floor *floor, long rounds) {
  double P = INFINITY, R = INFINITY;
  for (long round = 0; round < rounds; round++)
    for (Case *c = cases; c < cases + count; c++) {
      for (int a = 0; a < 2 && floor && (c - cases) % 3 == 0; a++) {
        time_pair(floor->complex_pairs[a], &P);
        time_pair(floor->real_pairs[a], &R);
      }
      c->steps = 0;
      (void)kgs_solver_advance(c->solver, 1000, 0.001); // until it is interrupted
    }
  if (!is_first_rank()) return;
  printf("%g %g", P, R);
  for (int c = 0; c < count; c++) printf(" %g", cases[c].best);
  printf("\n");
}

static bool time_all(int argc, char **argv) {
  static Case cases[MOST_CASES];
  int count = argc - 3;
  if (count < 1 || count > MOST_CASES) {
    (void)fprintf(stderr, "usage: bench_steps WISDOM_FILE ROUNDS CASE...\n");
    return false;
  }
  for (int c = 0; c < count; c++)
    if (open_case(argv[3 + c], &cases[c]) != KGS_OK) {
      (void)fprintf(stderr, "%s\n", kgs_error_message());
      return false;
    }
  KgsGrid grid = kgs_solver_grid(cases[0].solver);
  Floor planned, *floor = strcmp(argv[1], "-") != 0 ? &planned : NULL;
  if (floor) plan_floor(&grid, argv[1], floor);
  take_turns(cases, count, floor, strtol(argv[2], NULL, 10));
  for (int c = 0; c < count; c++) kgs_solver_destroy(cases[c].solver);
  return true;
}

int main(int argc, char **argv) {
  int threading;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
  fftw_init_threads();
  fftw_mpi_init();
  bool done = time_all(argc, argv);
  MPI_Finalize();
  return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
