/* Stepping and observing. */
#include "solver/solver.h"

#include "base/profile.h"

#include <inttypes.h>

const KgsScheme *kgs_solver_scheme(const KgsSolver *solver) {
  KgsCandidates candidates = kgs_schemes_of(solver->settings);
  const KgsScheme *chosen = kgs_scheme(solver->control.scheme);
  return kgs_is_candidate(&candidates, chosen) ? chosen : candidates.of[0];
}

static KgsStatus choose_step(KgsSolver *solver, double *dt) {
  const KgsSettings *s = solver->settings;
  KgsGoal goal = {s->tolerance, kgs_schemes_of(s), s->filter, &solver->clock, &s->timing};
  int64_t before = solver->trials.steps;
  KgsStatus status = kgs_control_step(&solver->control, &solver->trials, &goal, &solver->is_ahead);
  solver->trial_steps += solver->trials.steps - before;
  KGS_TRY(status);
  kgs_health_check_reach(&solver->health, kgs_solver_space(solver)->comm, &solver->control);
  *dt = fmin(*dt, solver->control.dt);
  return KGS_OK;
}

static KgsStatus prepare(KgsSolver *solver) {
  const KgsSettings *s = solver->settings;
  KgsTiming timing = s->timing;
  solver->health.step_option = s->tolerance > 0 ? "-tolerance" : "-dt";
  if (s->tolerance > 0)
    KGS_TRY(choose_step(solver, &timing.dt));
  else
    solver->control = (KgsControl){0};
  kgs_clock_prepare(&solver->clock, &timing);
  kgs_stepper_use(&solver->stepper,
                  (KgsMethod){kgs_solver_scheme(solver), kgs_clock_tau(&solver->clock), s->filter});
  return KGS_OK;
}

KgsStatus kgs_solver_prepare(KgsSolver *solver) {
  kgs_event_begin(KGS_EVENT_CHOOSE);
  KgsStatus status = prepare(solver);
  kgs_event_end(KGS_EVENT_CHOOSE);
  return status;
}

/* A step that follows a trial is taken in halves, which that trial has done unless the run was
 * resumed since. */
void kgs_solver_step(KgsSolver *solver) {
  KgsStepper *stepper = &solver->stepper;
  KgsMethod method = kgs_stepper_method(stepper);
  if (!solver->control.in_halves) {
    kgs_stepper_advance(stepper);
  } else if (solver->is_ahead) {
    kgs_stepper_restore(stepper, &solver->trials.end);
    solver->trial_steps--;
  } else {
    kgs_take_parts(stepper, method, 1, 2);
  }
  solver->is_ahead = false;
  solver->clock.step++;
  stepper->step.t = kgs_clock_time(&solver->clock);
  kgs_stepper_use(stepper, method);
}

long double kgs_solver_next_time(const KgsSolver *solver) {
  KgsClock next = solver->clock;
  next.step++;
  return kgs_clock_time(&next);
}

KgsStatus kgs_solver_sample(KgsSolver *solver, long double t, bool observe) {
  KgsStepper *stepper = &solver->stepper;
  KgsMethod side = kgs_stepper_method(stepper);
  side.tau = t - stepper->step.t;
  kgs_stepper_save(stepper, &solver->trials.start);
  kgs_stepper_use(stepper, side);
  kgs_stepper_advance(stepper);
  KgsStatus status = observe ? kgs_solver_observe(solver) : kgs_solver_fill_fields(solver);
  kgs_stepper_restore(stepper, &solver->trials.start);
  return status;
}

void kgs_solver_set_time(KgsSolver *solver, double t) {
  int64_t step = solver->clock.step;
  kgs_stepper_settle(&solver->stepper);
  solver->clock = kgs_clock_start(t);
  solver->clock.step = solver->clock.leg_first_step = step;
  solver->stepper.step.t = solver->health.first_t = t;
  solver->control = (KgsControl){0};
}

KgsStatus kgs_fail_not_finite(const KgsSolver *solver) {
  const KgsStep *step = &solver->stepper.step;
  if (!step->scheme)
    return KGS_FAIL("the mass or energy of the state is not finite; scale it down");
  return KGS_FAIL(
      "the state is not finite after step %" PRId64 " (t = %g); try a smaller -dt than %g%s",
      solver->clock.step, (double)step->t, step->tau,
      kgs_potential_names_t(step->potential) ? ", and check that -potential stays finite" : "");
}

KgsStatus kgs_solver_observe(KgsSolver *solver) {
  KgsObservation seen = kgs_stepper_observe(&solver->stepper);
  solver->latest = seen.invariants;
  if (!kgs_invariants_are_finite(&solver->latest)) return kgs_fail_not_finite(solver);
  kgs_health_check(&solver->health, &solver->stepper, &seen);
  return KGS_OK;
}

KgsStatus kgs_solver_fill_fields(KgsSolver *solver) {
  const KgsSpace *space = kgs_solver_space(solver);
  kgs_stepper_fill_fields(&solver->stepper);
  return kgs_any(space->comm, !kgs_state_seems_finite(space)) ? kgs_fail_not_finite(solver)
                                                              : KGS_OK;
}
