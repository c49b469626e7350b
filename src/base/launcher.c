#include "base/launcher.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* Where launchers leave the number of ranks. srun comes last, since the others may run under it. */
typedef struct {
  const char *variable, *name;
} Launcher;

static const Launcher launchers[] = {
    {"OMPI_COMM_WORLD_SIZE", "Open MPI's mpirun"},
    {"MV2_COMM_WORLD_SIZE", "MVAPICH's launcher"},
    {"PMI_SIZE", "a PMI launcher, such as the mpiexec of MPICH or Intel MPI,"},
    {"SLURM_STEP_NUM_TASKS", "srun"},
};

static const Launcher *find_launcher(void) {
  for (int l = 0; l < KGS_COUNT(launchers); l++)
    if (getenv(launchers[l].variable)) return &launchers[l];
  return NULL;
}

/* Of the tasks of srun --pty, only the first has the shell in which a user types. */
static long launched_ranks(void) {
  const Launcher *launcher = find_launcher();
  if (!launcher || (strcmp(launcher->name, "srun") == 0 && getenv("SLURM_PTY_PORT"))) return 1;
  const char *count = getenv(launcher->variable);
  return count ? strtol(count, NULL, 10) : 1;
}

static bool is_alone(void) {
  return launched_ranks() <= 1 && !getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMIX_RANK") &&
         !getenv("PMI_RANK");
}

void kgs_prepare_mpi(void) {
  // kgs uses no shared file pointer. Of Open MPI's ways to keep one, only this makes no side files
  // in the run's folder, and across nodes it keeps none.
  setenv("OMPI_MCA_sharedfp", "sm", 0);
  if (!is_alone()) return;
  // One rank needs no daemon and no search for a network.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); // lone ranks would race for one folder
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

static KgsLabel library_name(void) {
  char version[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  MPI_Get_library_version(version, &length);
  return kgs_label("%.*s", (int)strcspn(version, ",\n"), version);
}

KgsStatus kgs_check_launcher(MPI_Comm comm) {
  const Launcher *launcher = find_launcher();
  if (!launcher || kgs_ranks(comm) > 1 || launched_ranks() <= 1) return KGS_OK;
  return KGS_REFUSE(
      "%s started %ld ranks, but each is alone: that launcher does not fit kgs's MPI, "
      "%s. Use that MPI's own mpirun, or srun with an --mpi that fits, such as pmix. "
      "If you mean separate runs, unset %s",
      launcher->name, launched_ranks(), library_name().text, launcher->variable);
}
