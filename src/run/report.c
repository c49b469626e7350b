#include "run/report.h"

#include <inttypes.h>

static double drift(double from, double to) { return fabs(to - from) / (from ? fabs(from) : 1); }

static void report_invariants(const KgsSolver *solver, MPI_Comm comm) {
  if (solver->health.conserves)
    kgs_say(comm, "Relative drift: mass %.1e, energy %.1e.",
            drift(solver->health.first_mass, solver->latest.mass),
            drift(solver->health.first_energy, solver->latest.energy));
  else
    kgs_say(comm,
            "Under dissipation, the mass went from %.6g to %.6g, and the energy from %.6g to %.6g.",
            solver->health.first_mass, solver->latest.mass, solver->health.first_energy,
            solver->latest.energy);
}

void kgs_report(const KgsJob *job, KgsVerdict verdict) {
  double t = (double)kgs_clock_time(&job->solver.clock);
  KgsPath place = kgs_folder_place(&job->claim->folder);
  if (job->watch.steps > 0)
    kgs_say(job->comm, "Took %" PRId64 " step%s, %s per step.", job->watch.steps,
            job->watch.steps > 1 ? "s" : "",
            kgs_show_seconds(job->stepping_seconds / (double)job->watch.steps).text);
  kgs_print_laps(job->comm, &job->laps);
  report_invariants(&job->solver, job->comm);
  if (verdict == KGS_GO_ON)
    kgs_say(job->comm, "Reached t = %g. The results are in %s.", t, place.text);
  else
    kgs_say(job->comm,
            "Stopped by %s at step %" PRId64 " (t = %g), with a checkpoint in %s. %s with -resume.",
            kgs_stop_reason(verdict), job->solver.clock.step, t, place.text,
            verdict == KGS_STOP_REQUESTED ? "Remove that file, then go on" : "Go on");
}
