/* The public API: advancing in time. */
#include "api/handle.h"

double kgs_solver_time(const KgsSolver *solver) { return (double)kgs_clock_time(&solver->clock); }

void kgs_solver_interrupt_when(KgsSolver *solver, bool (*asked)(void *context), void *context) {
  kgs_handle(solver)->interrupted = asked;
  kgs_handle(solver)->context = context;
}

static KgsStatus take_steps(KgsHandle *h) {
  KgsSolver *solver = &h->solver;
  const KgsSpace *space = kgs_solver_space(solver);
  while (!kgs_solver_is_done(solver)) {
    if (h->interrupted && kgs_any(space->comm, h->interrupted(h->context)))
      return KGS_FAIL("interrupted at t = %g", kgs_solver_time(solver));
    KGS_TRY(kgs_solver_prepare(solver));
    kgs_solver_step(solver);
  }
  return KGS_OK;
}

/* Goes from the present, which the clock is to read as `reading`, to the settings' t_end. */
static KgsStatus run(KgsHandle *h, const KgsSettings *settings, double reading) {
  KgsSolver *solver = &h->solver;
  KGS_TRY(kgs_check_stepping(settings));
  if (!h->told_of_stepping)
    h->told_of_stepping = kgs_warn_of_stepping(kgs_solver_space(solver)->comm, settings);
  h->in_force = *settings;
  KGS_TRY(kgs_solver_make_room(solver));
  kgs_clock_restart(&solver->clock, reading);
  KgsStatus status = take_steps(h);
  kgs_stepper_land(&solver->stepper);
  return kgs_state_is_finite(kgs_solver_space(solver)) ? status : kgs_fail_not_finite(solver);
}

/* The clock starts at 0, so that equal durations give equal steps to the last bit. */
static KgsStatus run_for(KgsHandle *h, KgsSettings settings, double duration) {
  if (!(duration >= 0 && isfinite(duration))) return KGS_REFUSE("cannot advance by %g", duration);
  settings.timing = (KgsTiming){.t_end = duration, .dt = settings.timing.dt};
  return duration > 0 ? run(h, &settings, 0) : KGS_OK;
}

KgsStatus kgs_solver_advance(KgsSolver *solver, double duration, double dt) {
  if (!(duration >= 0 && dt > 0 && duration / dt <= KGS_MAX_STEPS))
    return KGS_REFUSE("cannot advance by %g in steps of %g", duration, dt);
  KgsSettings settings = kgs_handle(solver)->parsed.settings;
  settings.timing.dt = dt;
  settings.tolerance = 0;
  return run_for(kgs_handle(solver), settings, duration);
}

KgsStatus kgs_solver_advance_within(KgsSolver *solver, double duration, double tolerance,
                                    double longest_dt) {
  const KgsOption *o = kgs_option("-tolerance");
  if (!(tolerance >= o->least && tolerance <= o->most))
    return KGS_REFUSE("-tolerance: must be from %g to %g, not %g", o->least, o->most, tolerance);
  if (!(longest_dt >= 0)) return KGS_REFUSE("cannot advance in steps of at most %g", longest_dt);
  KgsSettings settings = kgs_handle(solver)->parsed.settings;
  settings.timing.dt = longest_dt > 0 ? longest_dt : INFINITY;
  settings.tolerance = tolerance;
  return run_for(kgs_handle(solver), settings, duration);
}

KgsStatus kgs_solver_advance_by(KgsSolver *solver, double duration) {
  return run_for(kgs_handle(solver), kgs_handle(solver)->parsed.settings, duration);
}

KgsStatus kgs_solver_solve(KgsSolver *solver) {
  KgsHandle *h = kgs_handle(solver);
  double t = kgs_solver_time(solver), t_end = h->parsed.settings.timing.t_end;
  if (t_end < t - KGS_SLACK * fabs(t))
    return KGS_REFUSE("-t_end %.15g lies before the solver's time, %.15g", t_end, t);
  return run(h, &h->parsed.settings, t);
}
