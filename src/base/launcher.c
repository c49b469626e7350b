#include "base/launcher.h"

#include "base/node.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static bool under_open_mpi(void) { return getenv("OMPI_COMM_WORLD_SIZE"); }

static bool is_alone(void) {
  return launched_ranks() <= 1 && !under_open_mpi() && !getenv("PMIX_RANK") && !getenv("PMI_RANK");
}

static bool ucx_is_loaded(void) {
  void *library = dlopen("libucs.so.0", RTLD_LAZY | RTLD_NOLOAD);
  if (library) dlclose(library);
  return library;
}

void kgs_prepare_mpi(void) {
  // UCX would take SIGHUP for itself when MPI loads it. If it is loaded already, it would only warn
  // of a variable that it has not read.
  if (!ucx_is_loaded()) setenv("UCX_DEBUG_SIGNO", "0", 0);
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

/* The start of the library's account of itself, in which MPICH pads its words to columns. */
static KgsLabel library_name(void) {
  char version[MPI_MAX_LIBRARY_VERSION_STRING];
  int length, kept = 0;
  MPI_Get_library_version(version, &length);
  for (const char *c = version; *c && *c != ',' && *c != '\n'; c++)
    if (!isblank((unsigned char)c[0]) || !isblank((unsigned char)c[1])) version[kept++] = *c;
  return kgs_label("%.*s", kept, version);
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

/* A rank's own output does not tell. Open MPI's mpirun gives it a terminal even when it writes to a
 * log itself, and MPICH's mpiexec always gives it a pipe, which a proxy reads. */
bool kgs_prints_to_terminal(void) {
  bool terminal = isatty(STDOUT_FILENO);
  if (terminal && !under_open_mpi()) return true;

  // Shells and wrappers may stand between a rank and the process that reads its output.
  KgsProcess self = kgs_process(getpid()), reader = self;
  while (reader.parent > 0 && strcmp(reader.output.text, self.output.text) == 0)
    reader = kgs_process(reader.parent);
  if (strstr(reader.name.text, "pmi_proxy") && kgs_starts_with(self.output.text, "pipe:"))
    reader = kgs_process(reader.parent);
  else if (!terminal)
    return false;
  return kgs_starts_with(reader.output.text, "/dev/pts/") ||
         kgs_starts_with(reader.output.text, "/dev/tty");
}

double kgs_launcher_exit_seconds(void) { return under_open_mpi() ? 2.6 : 0.15; }
