/* Stepping and observing. */
#include "solver/solver.h"

#include "base/profile.h"

#include <inttypes.h>

/* A step that is short against the dissipation keeps backward drifts and the layers mild. */
static KgsGoal goal_of(const KgsSolver *solver) {
  const KgsSettings *s = solver->settings;
  return (KgsGoal){s->tolerance, kgs_fixed_scheme(s), s->filter,
                   fmin(kgs_longest_step(&s->timing), 1 / kgs_dissipation_rate(s)),
                   s->timing.t_end - (double)kgs_clock_time(&solver->clock)};
}

const KgsScheme *kgs_solver_scheme(const KgsSolver *solver) {
  return kgs_control_scheme(&solver->control, kgs_fixed_scheme(solver->settings));
}

static KgsStatus choose_step(KgsSolver *solver, double *dt) {
  KgsControl *control = &solver->control;
  KgsGoal goal = goal_of(solver);
  KGS_TRY(kgs_control_step(control, &solver->stepper, solver->copy, &goal, &solver->clock));
  kgs_health_check_reach(&solver->health, kgs_solver_space(solver)->comm, goal.tolerance,
                         control->hidden_rate);
  *dt = fmin(*dt, control->dt);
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

void kgs_solver_step(KgsSolver *solver) {
  kgs_stepper_advance(&solver->stepper);
  kgs_absorb(&solver->absorber, &solver->stepper);
  solver->clock.step++;
}

KgsStatus kgs_fail_not_finite(const KgsSolver *solver) {
  const KgsClock *clock = &solver->clock;
  if (!solver->stepper.scheme)
    return KGS_FAIL("the mass or energy of the state is not finite; scale it down");
  return KGS_FAIL("the state is not finite after step %" PRId64
                  " (t = %g); try a smaller -dt than %g",
                  clock->step, (double)kgs_clock_time(clock), solver->stepper.step.tau);
}

KgsStatus kgs_solver_observe(KgsSolver *solver) {
  KgsObservation seen = kgs_stepper_observe(&solver->stepper);
  solver->latest = seen.invariants;
  if (!kgs_invariants_are_finite(&solver->latest)) return kgs_fail_not_finite(solver);
  kgs_health_check(&solver->health, &solver->stepper, &seen,
                   (double)kgs_clock_time(&solver->clock));
  return KGS_OK;
}

KgsStatus kgs_solver_fill_fields(KgsSolver *solver) {
  const KgsSpace *space = kgs_solver_space(solver);
  kgs_stepper_fill_fields(&solver->stepper);
  return kgs_any(space->comm, !kgs_state_seems_finite(space)) ? kgs_fail_not_finite(solver)
                                                              : KGS_OK;
}
