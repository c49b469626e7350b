#include "base/launcher.h"
#include "cli/program.h"
#include "run/stopping.h"

#include <hdf5.h>
#include <petscsys.h>
#include <signal.h>
#include <unistd.h>

static bool under_nohup;

static void look_at_hangup(void) {
  struct sigaction hangup;
  under_nohup = sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler == SIG_IGN;
}

/* The loader calls this before it initialises any library. Where MPI is linked with UCX, that has
 * put its own handler on SIGHUP by the time main starts. */
__attribute__((section(".preinit_array"), used)) static void (*const first)(void) = look_at_hangup;

/* Opened before MPI, HDF5 does not hook its shutdown into MPI_Finalize, where it would crash over
 * a file that a full disk kept it from closing. */
static void prepare_hdf5(void) {
  H5dont_atexit();
  H5open();
}

static void start_petsc(char *program) {
  static char *arguments[] = {NULL, "-skip_petscrc", "-no_signal_handler", NULL};
  char **list = arguments;
  int count = KGS_COUNT(arguments) - 1;
  arguments[0] = program;
  unsetenv("PETSC_OPTIONS");
  unsetenv("PETSC_OPTIONS_YAML");
  PetscCallAbort(MPI_COMM_WORLD, PetscInitialize(&count, &list, NULL, NULL));
}

int main(int argc, char **argv) {
  kgs_catch_signals(under_nohup);
  prepare_hdf5();
  kgs_prepare_mpi();
  int threading;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
  start_petsc(argv[0]);

  int code = kgs_program(MPI_COMM_WORLD, argc - 1, argv + 1);

  // When mpirun passes on a SIGTERM it has stopped answering, and MPI_Finalize would wait for it.
  fflush(NULL);
  if (kgs_was_terminated(MPI_COMM_WORLD)) _exit(code);
  PetscFinalize();
  MPI_Finalize();
  return code;
}
