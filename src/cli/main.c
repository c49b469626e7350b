#include "cli/program.h"
#include "run/stopping.h"

#include <hdf5.h>
#include <petscsys.h>
#include <unistd.h>

/* Defaults for Open MPI. Whatever the user has set stays. */
static void prepare_mpi(void) {
  // kgs uses no shared file pointer. The default way to keep one takes a semaphore that is named
  // after the file alone, so that a killed job could block every later one on its node.
  setenv("OMPI_MCA_sharedfp", "individual", 0);
  if (getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK")) return;
  // Without a launcher there is one rank, which needs no daemon and no search for a network.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // lone ranks would race for one folder
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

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
  kgs_catch_signals();
  prepare_hdf5();
  prepare_mpi();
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
