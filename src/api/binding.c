#include "api/binding.h"

#include "api/handle.h"
#include "base/launcher.h"
#include "base/memory.h"

#include <omp.h>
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

static char *warnings; /* a line each, or NULL */

static void keep_warning(const char *message, void *context) {
  (void)context;
  char *all = kgs_format("%s%s\n", warnings ? warnings : "", message);
  free(warnings);
  warnings = all;
}

void kgs_binding_share_warnings(KgsSolver *solver) {
  kgs_share_string(kgs_solver_space(solver)->comm, &warnings);
}

const char *kgs_binding_take_warnings(void) {
  static char *taken;
  free(taken);
  taken = warnings;
  warnings = NULL;
  return taken ? taken : "";
}

KgsStatus kgs_binding_create(const MPI_Fint *comm, const char *const options[],
                             KgsSolver **solver) {
  int running;
  MPI_Initialized(&running);
  if (comm && !running)
    return KGS_REFUSE("mpi4py uses another MPI library than kgs; build kgs in the environment that "
                      "mpi4py comes from, or both with the same MPI");
  if (!running) start_mpi();
  kgs_on_warning(keep_warning, NULL);
  KgsStatus status =
      kgs_solver_create_with(comm ? MPI_Comm_f2c(*comm) : MPI_COMM_SELF, options, solver);
  if (status == KGS_OK)
    kgs_binding_share_warnings(*solver);
  else
    kgs_binding_take_warnings(); // they are of a solver that never came to be
  return status;
}

bool kgs_binding_mpi_has_ended(void) {
  int ended;
  MPI_Finalized(&ended);
  return ended;
}

void kgs_binding_finish(void) {
  if (started_mpi && !kgs_binding_mpi_has_ended()) MPI_Finalize();
}

void kgs_binding_release_threads(void) { omp_pause_resource_all(omp_pause_soft); }

void kgs_binding_restore(KgsSolver *solver, const KgsStepping *stepping) {
  solver->clock.step = solver->clock.leg_first_step = stepping->steps;
  solver->trial_steps = stepping->trial_steps;
  kgs_handle(solver)->last_dt = stepping->dt;
  kgs_handle(solver)->last_scheme = stepping->scheme ? kgs_scheme(stepping->scheme) : NULL;
}

/* The end is observed at once, so that a step too long is blamed on this call and not the next. */
static KgsStatus end(KgsHandle *h, KgsAdvance *a, KgsStatus status) {
  a->has_ended = true;
  KGS_TRY(kgs_advance_end(h, status));
  KGS_TRY(kgs_handle_observe(h));
  kgs_health_conclude(&h->solver.health, kgs_solver_space(&h->solver)->comm);
  return KGS_OK;
}

static KgsStatus go_on(KgsHandle *h, KgsAdvance *a) {
  KgsSolver *solver = &h->solver;
  if (!a->has_begun) {
    KgsStatus status = kgs_advance_begin(h, a->to_t_end ? NULL : &a->duration, a->dt, a->tolerance);
    a->has_begun = true;
    a->has_ended = status != KGS_OK;
    KGS_TRY(status);
    a->duration = kgs_time_left(&solver->clock, &h->in_force.timing);
  }
  MPI_Comm comm = kgs_solver_space(solver)->comm;
  a->stop = kgs_any(comm, a->stop);
  if (a->stop || kgs_solver_is_done(solver)) return end(h, a, KGS_OK);
  double until = MPI_Wtime() + a->seconds;
  do {
    KgsStatus status = kgs_advance_step(h);
    if (status != KGS_OK) return end(h, a, status);
  } while (!kgs_solver_is_done(solver) && !kgs_any(comm, MPI_Wtime() >= until));
  a->share = 1 - kgs_time_left(&solver->clock, &h->in_force.timing) / a->duration;
  return KGS_OK;
}

KgsStatus kgs_binding_advance(KgsSolver *solver, KgsAdvance *advance) {
  KgsStatus status = go_on(kgs_handle(solver), advance);
  kgs_binding_share_warnings(solver);
  return status;
}
