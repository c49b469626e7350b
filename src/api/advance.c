/* The public API: advancing in time. */
#include "api/handle.h"

#include <string.h>

double kgs_solver_time(const KgsSolver *solver) { return (double)kgs_clock_time(&solver->clock); }

void kgs_solver_interrupt_when(KgsSolver *solver, bool (*asked)(void *context), void *context) {
  kgs_handle(solver)->interrupted = asked;
  kgs_handle(solver)->context = context;
}

KgsStepping kgs_solver_stepping(const KgsSolver *solver) {
  const KgsHandle *h = kgs_handle(solver);
  return (KgsStepping){solver->clock.step, solver->trial_steps, h->last_dt,
                       h->last_scheme ? h->last_scheme->name : NULL};
}

KgsStatus kgs_solver_restart(KgsSolver *solver, double t) {
  KgsHandle *h = kgs_handle(solver);
  if (!(fabs(t) <= kgs_option("-t_end")->most)) return KGS_REFUSE("cannot set the time to %g", t);
  if (t < h->parsed.settings.timing.t_start) { // which no -t_end may lie before
    h->parsed.settings.timing.t_start = t;
    KGS_TRY(kgs_solver_configure(solver, NULL));
  }
  solver->clock.step = solver->trial_steps = 0;
  kgs_solver_set_time(solver, t);
  memset(&solver->health.told, 0, sizeof solver->health.told); // each case gets its own warnings
  solver->health.told_of_grid = false;
  h->last_dt = 0;
  h->last_scheme = NULL;
  h->is_observed = false;
  return KGS_OK;
}

static KgsStatus aim(const KgsHandle *h, const double *duration, KgsTiming *timing) {
  double t = kgs_solver_time(&h->solver);
  if (!duration && timing->t_end < t - KGS_SLACK * fabs(t))
    return KGS_REFUSE("-t_end %.15g lies before the solver's time, %.15g", timing->t_end, t);
  if (!duration) return KGS_OK;
  if (!(*duration >= 0 && isfinite(*duration)))
    return KGS_REFUSE("cannot advance by %g", *duration);
  *timing = (KgsTiming){.t_end = *duration, .dt = timing->dt};
  return KGS_OK;
}

static KgsStatus check_tolerance(double tolerance) {
  const KgsOption *o = kgs_option("-tolerance");
  if (tolerance >= o->least && tolerance <= o->most) return KGS_OK;
  return KGS_REFUSE("-tolerance: must be from %g to %g, not %g", o->least, o->most, tolerance);
}

static KgsStatus check_step(double duration, double dt) {
  if (duration >= 0 && dt > 0 && duration / dt <= KGS_MAX_STEPS) return KGS_OK;
  return KGS_REFUSE("cannot advance by %g in steps of %g", duration, dt);
}

KgsStatus kgs_advance_begin(KgsHandle *h, const double *duration, double dt, double tolerance) {
  KgsSolver *solver = &h->solver;
  KgsSettings settings = h->parsed.settings;
  if (tolerance != 0) KGS_TRY(check_tolerance(tolerance));
  if (duration && tolerance == 0 && dt != 0) KGS_TRY(check_step(*duration, dt));
  if (tolerance != 0 || dt != 0) {
    settings.timing.dt = dt != 0 ? dt : INFINITY;
    settings.tolerance = tolerance;
  }
  KGS_TRY(aim(h, duration, &settings.timing));
  if (!duration || *duration > 0) {
    KGS_TRY(kgs_check_stepping(&settings));
    if (!h->told_of_stepping)
      h->told_of_stepping = kgs_warn_of_stepping(kgs_solver_space(solver)->comm, &settings);
  }
  h->in_force = settings;
  h->is_observed = false;
  KGS_TRY(kgs_solver_make_room(solver));
  kgs_clock_restart(&solver->clock, duration ? 0 : kgs_solver_time(solver));
  return KGS_OK;
}

KgsStatus kgs_advance_step(KgsHandle *h) {
  KgsSolver *solver = &h->solver;
  if (h->interrupted && kgs_any(kgs_solver_space(solver)->comm, h->interrupted(h->context)))
    return KGS_FAIL("interrupted at t = %g", kgs_solver_time(solver));
  h->is_observed = false;
  KGS_TRY(kgs_solver_prepare(solver));
  h->last_dt = (double)kgs_clock_tau(&solver->clock);
  h->last_scheme = kgs_solver_scheme(solver);
  kgs_solver_step(solver);
  return KGS_OK;
}

KgsStatus kgs_advance_end(KgsHandle *h, KgsStatus status) {
  KgsSolver *solver = &h->solver;
  kgs_stepper_land(&solver->stepper);
  return kgs_state_is_finite(kgs_solver_space(solver)) ? status : kgs_fail_not_finite(solver);
}

static KgsStatus advance(KgsSolver *solver, const double *duration, double dt, double tolerance) {
  KgsHandle *h = kgs_handle(solver);
  KGS_TRY(kgs_advance_begin(h, duration, dt, tolerance));
  KgsStatus status = KGS_OK;
  while (status == KGS_OK && !kgs_solver_is_done(solver)) status = kgs_advance_step(h);
  return kgs_advance_end(h, status);
}

KgsStatus kgs_solver_advance(KgsSolver *solver, double duration, double dt) {
  KGS_TRY(check_step(duration, dt));
  return advance(solver, &duration, dt, 0);
}

KgsStatus kgs_solver_advance_within(KgsSolver *solver, double duration, double tolerance,
                                    double longest_dt) {
  KGS_TRY(check_tolerance(tolerance));
  if (!(longest_dt >= 0)) return KGS_REFUSE("cannot advance in steps of at most %g", longest_dt);
  return advance(solver, &duration, longest_dt, tolerance);
}

KgsStatus kgs_solver_advance_by(KgsSolver *solver, double duration) {
  return advance(solver, &duration, 0, 0);
}

KgsStatus kgs_solver_solve(KgsSolver *solver) { return advance(solver, NULL, 0, 0); }
