#include "api/binding.h"

#include "base/launcher.h"
#include "base/memory.h"
#include "solver/solver.h"

#include <signal.h>
#include <unistd.h>

static bool started_mpi;

static char **copy_of_environment(void) {
  size_t count = 0;
  while (environ && environ[count]) count++;
  char **copy = kgs_zeroed((count + 1) * sizeof *copy);
  for (size_t v = 0; v < count; v++) copy[v] = environ[v];
  return copy;
}

/* The variables that a lone rank sets would break any mpirun that the script starts later, so they
 * go again. One stays, which Open MPI reads only when it first opens a file. */
static void start_mpi(void) {
  static char **before;
  before = copy_of_environment();
  kgs_prepare_mpi();
  int threading;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading);
  started_mpi = true;
  if (kgs_ranks(MPI_COMM_WORLD) > 1) return;
  const char *shared_pointer = getenv("OMPI_MCA_sharedfp");
  environ = before;
  if (shared_pointer) setenv("OMPI_MCA_sharedfp", shared_pointer, 0);
}

KgsStatus kgs_binding_create(const MPI_Fint *comm, const char *const options[],
                             KgsSolver **solver) {
  int running;
  MPI_Initialized(&running);
  if (comm && !running)
    return KGS_REFUSE("mpi4py uses another MPI library than kgs; build both with the same one");
  if (!running) start_mpi();
  return kgs_solver_create_with(comm ? MPI_Comm_f2c(*comm) : MPI_COMM_SELF, options, solver);
}

bool kgs_binding_mpi_has_ended(void) {
  int ended;
  MPI_Finalized(&ended);
  return ended;
}

void kgs_binding_finish(void) {
  if (started_mpi && !kgs_binding_mpi_has_ended()) MPI_Finalize();
}

static volatile sig_atomic_t signalled;
static struct sigaction previous;

static void note_signal(int number, siginfo_t *details, void *context) {
  signalled = 1;
  if (previous.sa_flags & SA_SIGINFO)
    previous.sa_sigaction(number, details, context);
  else
    previous.sa_handler(number);
}

static bool was_signalled(void *flag) { return *(volatile sig_atomic_t *)flag; }

/* Whether there was a handler to go in front of. */
static bool catch_interrupt(void) {
  signalled = 0;
  sigaction(SIGINT, NULL, &previous);
  if (previous.sa_handler == SIG_IGN || previous.sa_handler == SIG_DFL) return false;
  struct sigaction action = {.sa_sigaction = note_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
  return sigaction(SIGINT, &action, NULL) == 0;
}

static KgsStatus advance(KgsSolver *solver, const double *duration, double dt, double tolerance) {
  if (!duration) return kgs_solver_solve(solver);
  if (tolerance > 0) return kgs_solver_advance_within(solver, *duration, tolerance, dt);
  return dt > 0 ? kgs_solver_advance(solver, *duration, dt)
                : kgs_solver_advance_by(solver, *duration);
}

KgsStatus kgs_binding_advance(KgsSolver *solver, const double *duration, double dt,
                              double tolerance, bool *interrupted) {
  bool catching = catch_interrupt();
  kgs_solver_interrupt_when(solver, was_signalled, (void *)&signalled);
  KgsStatus status = advance(solver, duration, dt, tolerance);
  if (catching) sigaction(SIGINT, &previous, NULL);
  *interrupted = kgs_any(kgs_solver_space(solver)->comm, signalled);
  return *interrupted ? KGS_OK : status;
}
