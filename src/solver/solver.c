/* Stepping and observing. */
#include "solver/solver.h"

#include <inttypes.h>

KgsStatus kgs_solver_prepare(KgsSolver *solver) {
  const KgsSettings *s = solver->settings;
  kgs_clock_prepare(&solver->clock, &s->timing);
  kgs_stepper_use(&solver->stepper,
                  (KgsMethod){s->scheme, kgs_clock_tau(&solver->clock), s->filter});
  return KGS_OK;
}

void kgs_solver_step(KgsSolver *solver) {
  kgs_stepper_advance(&solver->stepper);
  solver->clock.step++;
}

KgsStatus kgs_fail_not_finite(const KgsSolver *solver) {
  const KgsClock *clock = &solver->clock;
  return KGS_FAIL("the state is not finite after step %" PRId64
                  " (t = %g); try a smaller -dt than %g",
                  clock->step, (double)kgs_clock_time(clock), (double)kgs_clock_tau(clock));
}

KgsStatus kgs_solver_observe(KgsSolver *solver) {
  KgsObservation seen = kgs_stepper_observe(&solver->stepper);
  solver->latest = seen.invariants;
  if (!kgs_invariants_are_finite(&solver->latest)) return kgs_fail_not_finite(solver);
  kgs_health_check(&solver->health, &solver->stepper, &seen,
                   (double)kgs_clock_time(&solver->clock));
  return KGS_OK;
}
