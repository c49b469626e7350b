#include "run/start.h"

#include "base/node.h"
#include "base/profile.h"
#include "reduced/forecast.h"
#include "stepping/clock.h"

/* Measured: what FFTW's planner and HDF5 take once they are in use, and the buffer through which
 * MPI-IO passes a collective write. */
static const double LIBRARY_BYTES = 7e6, MPI_IO_BYTES = 32 << 20;

KgsClock kgs_first_clock(const KgsSettings *settings, const KgsClaim *claim) {
  return claim->checkpoint_name ? claim->checkpoint.figures.clock
                                : kgs_clock_start(settings->timing.t_start);
}

double kgs_run_bytes(const KgsSettings *s, const KgsClaim *claim, int ranks, int rank) {
  const KgsGrid *grid = &s->grid;
  KgsLayout layout = kgs_layout(grid, ranks, rank, s->space.threads);
  bool reads_input = s->init_file && !claim->checkpoint_name;
  double reading = reads_input ? kgs_input_bytes(&s->input, grid, ranks, rank) : 0;
  double writing = ranks > 1 ? fmin(MPI_IO_BYTES, 8 * (double)layout.array_size) : 0;
  double watching = kgs_reduced_memory(s, ranks, rank);
  return kgs_solver_bytes(s, ranks, rank) + fmax(reading, writing) + watching + LIBRARY_BYTES;
}

static KgsStatus start_afresh(MPI_Comm comm, KgsSolver *solver) {
  if (solver->settings->init_waves) kgs_say(comm, "Computing the solitary waves...");
  if (solver->settings->init_ground > 0) kgs_say(comm, "Computing the ground state...");
  KGS_TRY(kgs_solver_start(solver));
  kgs_print_waves(comm, &solver->waves);
  kgs_print_ground(comm, &solver->ground);
  return KGS_OK;
}

KgsStatus kgs_start(const KgsSettings *s, const KgsClaim *claim, KgsSolver *solver) {
  MPI_Comm comm = claim->comm;
  KGS_TRY(kgs_require_memory(comm, kgs_run_bytes(s, claim, kgs_ranks(comm), kgs_rank(comm))));
  kgs_say(comm, "Planning FFTs (%s)...", kgs_rigor_name((int)s->space.rigor));
  double started = kgs_now();
  KGS_TRY(kgs_solver_open(solver, comm, s, claim->checkpoint_name ? &claim->checkpoint : NULL));
  kgs_say(comm, "Planned in %s.", kgs_show_seconds(kgs_now() - started).text);
  if (!claim->checkpoint_name) return start_afresh(comm, solver);
  return kgs_checkpoint_load(&claim->folder, claim->checkpoint_name, kgs_solver_space(solver));
}
