/* The initial state. */
#include "solver/solver.h"

KgsStatus kgs_solver_take_fields(KgsSolver *solver) {
  KgsStepper *stepper = &solver->stepper;
  KgsSpace *space = stepper->step.space;
  kgs_health_check_dropped(&solver->health, space->comm,
                           kgs_state_from_fields(space, &stepper->step.model));
  stepper->step.pending = false;
  stepper->unabsorbed = 0;
  solver->health.first_t = (double)stepper->step.t;
  solver->control = (KgsControl){0};
  KgsObservation seen = kgs_stepper_observe(stepper);
  solver->latest = seen.invariants;
  solver->health.first_mass = seen.invariants.mass;
  solver->health.first_energy = seen.invariants.energy;
  if (!kgs_invariants_are_finite(&seen.invariants))
    return KGS_REFUSE("the mass or energy of the initial state is not finite; scale it down");
  kgs_health_check(&solver->health, stepper, &seen);
  return KGS_OK;
}

static KgsStatus fill_with_waves(KgsSolver *solver, const KgsDatumContext *context) {
  KGS_TRY(kgs_waves_read(solver->settings->init_waves, context, &solver->waves));
  KGS_TRY(kgs_waves_fill(&solver->waves, kgs_solver_space(solver), &context->model));
  solver->health.told_of_grid |= solver->waves.told_of_grid;
  return KGS_OK;
}

static KgsStatus fill_with_ground(KgsSolver *solver) {
  const KgsStep *step = &solver->stepper.step;
  kgs_potential_at(step->potential, (double)step->t);
  return kgs_ground_fill(&solver->ground, solver->settings->init_ground, step->space, &step->model,
                         step->potential);
}

KgsStatus kgs_solver_start(KgsSolver *solver) {
  const KgsSettings *s = solver->settings;
  KgsSpace *space = kgs_solver_space(solver);
  KgsDatumContext context = kgs_datum_context(s);
  if (s->init_file)
    KGS_TRY(kgs_input_load(s->init_file, &s->input, space));
  else if (s->init_waves)
    KGS_TRY(fill_with_waves(solver, &context));
  else if (s->init_ground > 0)
    KGS_TRY(fill_with_ground(solver));
  else
    kgs_datum_fill(s->datum, space, &context);
  KGS_TRY(kgs_formulas_apply(s->formulas, space, &context, s->timing.t_start));
  return kgs_solver_take_fields(solver);
}
