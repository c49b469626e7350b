#include "run/report.h"

#include "base/profile.h"
#include "base/text.h"

#include <inttypes.h>

void kgs_charge(KgsWallTime *time, KgsPhase phase) {
  double now = kgs_now();
  time->seconds[phase] += now - time->last;
  time->last = now;
}

static void report_wall_time(MPI_Comm comm, const KgsWallTime *time) {
  double total = 0;
  for (int phase = 0; phase < KGS_PHASES; phase++) total += time->seconds[phase];
  KgsLabel parts[KGS_PHASES];
  for (int phase = 0; phase < KGS_PHASES; phase++)
    parts[phase] = kgs_label("%s (%.0f%%)", kgs_show_seconds(time->seconds[phase]).text,
                             100 * time->seconds[phase] / total);
  kgs_say(comm, "Wall time %s: start %s, steps %s, output %s, checkpoints %s.",
          kgs_show_seconds(total).text, parts[KGS_IN_START].text, parts[KGS_IN_STEPS].text,
          parts[KGS_IN_OUTPUT].text, parts[KGS_IN_CHECKPOINTS].text);
}

static double drift(double from, double to) { return fabs(to - from) / (from ? fabs(from) : 1); }

static void report_invariants(const KgsSolver *solver, MPI_Comm comm) {
  const KgsHealth *health = &solver->health;
  const KgsInvariants *last = &solver->latest;
  if (!health->conserves)
    kgs_say(comm,
            "Under dissipation, the mass went from %.6g to %.6g, and the energy from %.6g to %.6g.",
            health->first_mass, last->mass, health->first_energy, last->energy);
  else if (health->keeps_energy)
    kgs_say(comm, "Relative drift: mass %.1e, energy %.1e.", drift(health->first_mass, last->mass),
            drift(health->first_energy, last->energy));
  else
    kgs_say(comm,
            "Relative drift: mass %.1e. The energy, which this system does not conserve, went "
            "from %.6g to %.6g.",
            drift(health->first_mass, last->mass), health->first_energy, last->energy);
}

static void report_steps(const KgsSolver *solver, MPI_Comm comm, const KgsWallTime *time,
                         int64_t steps) {
  if (steps == 0) return;
  kgs_say(comm, "Took %" PRId64 " step%s, %s per step.", steps, steps > 1 ? "s" : "",
          kgs_show_seconds(kgs_seconds_a_step(time, solver, steps)).text);
  if (solver->settings->tolerance > 0)
    kgs_say(comm, "Trials for the tolerance took %" PRId64 " more.", solver->trial_steps);
}

void kgs_report(const KgsSolver *solver, const KgsWatch *watch, const KgsWallTime *time,
                KgsVerdict verdict) {
  MPI_Comm comm = watch->folder->comm;
  double t = (double)kgs_clock_time(&solver->clock);
  KgsPath place = kgs_folder_place(watch->folder);
  report_steps(solver, comm, time, watch->steps);
  report_wall_time(comm, time);
  report_invariants(solver, comm);
  if (solver->health.largest_tail > KGS_COARSE_TAIL)
    kgs_say(comm, "The largest tail was %.1e, the share of the norm in the top third of the modes.",
            solver->health.largest_tail);
  if (verdict == KGS_GO_ON)
    kgs_say(comm, "Reached t = %g. The results are in %s.", t, place.text);
  else
    kgs_say(comm,
            "Stopped by %s at step %" PRId64 " (t = %g), with a checkpoint in %s. %s with -resume.",
            kgs_stop_reason(verdict), solver->clock.step, t, place.text,
            verdict == KGS_STOP_REQUESTED ? "Remove that file, then go on" : "Go on");
}
