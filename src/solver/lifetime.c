/* A solver's memory, and its way into a checkpoint and back. */
#include "solver/solver.h"

#include "base/memory.h"

#include <string.h>

/* With room for every scheme that the settings may step with, and for `other` unless it is NULL. */
static KgsSpaceOptions space_options(const KgsSettings *s, const KgsScheme *other) {
  KgsSpaceOptions options = s->space;
  KgsCandidates candidates = kgs_schemes_of(s);
  for (int c = 0; c < candidates.count; c++)
    kgs_scheme_reserve(candidates.of[c], &s->model, s->grid.dim, &options);
  if (other) kgs_scheme_reserve(other, &s->model, s->grid.dim, &options);
  return options;
}

static bool needs_slopes(const KgsSettings *s) {
  KgsCandidates candidates = kgs_schemes_of(s);
  for (int c = 0; c < candidates.count; c++)
    if (candidates.of[c]->needs(candidates.of[c], &s->model, s->grid.dim).slopes) return true;
  return false;
}

double kgs_solver_bytes(const KgsSettings *s, int ranks, int rank) {
  KgsLayout layout = kgs_layout(&s->grid, ranks, rank, s->space.threads);
  KgsSpaceOptions options = space_options(s, NULL);
  KgsConstants constants = kgs_formula_constants(s);
  return kgs_space_bytes(&layout, &options) +
         kgs_potential_bytes(s->potential, &constants, &layout, needs_slopes(s)) +
         (s->tolerance > 0 ? kgs_trials_bytes(&layout, &s->model, s->space.threads) : 0);
}

/* What the stepping needs outside the space. */
static KgsStatus equip(KgsSolver *solver) {
  const KgsStep *step = &solver->stepper.step;
  if (needs_slopes(solver->settings))
    KGS_TRY(kgs_potential_need_slopes(step->potential, step->space));
  return solver->settings->tolerance > 0 ? kgs_trials_open(&solver->trials, &solver->stepper)
                                         : KGS_OK;
}

static void recall(KgsSolver *solver, const KgsCheckpointFigures *figures,
                   const KgsScheme *pending) {
  solver->clock = figures->clock;
  solver->control = figures->control;
  solver->health.first_mass = figures->first_mass;
  solver->health.first_energy = figures->first_energy;
  solver->stepper.step.t = kgs_clock_time(&solver->clock);
  if (pending)
    kgs_stepper_use(&solver->stepper,
                    (KgsMethod){pending, figures->pending_tau, figures->pending_filter});
  solver->stepper.step.pending = pending != NULL;
  solver->stepper.unabsorbed = figures->unabsorbed;
}

KgsStatus kgs_solver_open(KgsSolver *solver, MPI_Comm comm, const KgsSettings *s,
                          const KgsCheckpoint *checkpoint) {
  *solver = (KgsSolver){.settings = s,
                        .stepper.step = {.model = s->model, .t = s->timing.t_start},
                        .clock = kgs_clock_start(s->timing.t_start),
                        .health = {.first_t = s->timing.t_start,
                                   .step_option = "-dt",
                                   .conserves = kgs_loss_rate(&s->model) == 0}};
  KgsStep *step = &solver->stepper.step;
  const KgsScheme *pending = checkpoint ? kgs_scheme(checkpoint->pending_scheme) : NULL;
  KgsSpaceOptions options = space_options(s, pending);
  KgsConstants constants = kgs_formula_constants(s);
  if (checkpoint) options.wisdom = checkpoint->wisdom;
  KGS_TRY(kgs_space_create(comm, &s->grid, &options, &step->space));
  if (checkpoint) recall(solver, &checkpoint->figures, pending);
  KGS_TRY(kgs_absorber_open(&solver->stepper.absorber, &s->model, step->space));
  KGS_TRY(kgs_potential_create(s->potential, &constants, step->space, (double)step->t,
                               &step->potential));
  return equip(solver);
}

void kgs_solver_close(KgsSolver *solver) {
  kgs_trials_close(&solver->trials);
  kgs_potential_destroy(solver->stepper.step.potential);
  kgs_absorber_close(&solver->stepper.absorber);
  kgs_space_destroy(kgs_solver_space(solver));
  free(solver->waves.of);
}

KgsStatus kgs_solver_make_room(KgsSolver *solver) {
  KGS_TRY(equip(solver));
  KgsStepper *stepper = &solver->stepper;
  KgsSpace *old = stepper->step.space, *larger;
  KgsSpaceOptions options = space_options(solver->settings, stepper->step.scheme);
  if (kgs_space_has_room(old, &options)) return KGS_OK;
  options.wisdom = kgs_space_wisdom(old);
  KGS_TRY(kgs_space_create(old->comm, &old->layout.grid, &options, &larger));
  kgs_stepper_land(stepper);
  for (int part = 0; part < kgs_state_arrays(&stepper->step.model); part++)
    memcpy(kgs_coefficients(larger, (KgsRealSpectrum){part}),
           kgs_coefficients(old, (KgsRealSpectrum){part}),
           (size_t)kgs_state_size(&old->layout) * sizeof(double));
  kgs_space_destroy(old);
  stepper->step.space = larger;
  memset(stepper->tabulated, 0, sizeof stepper->tabulated);
  return KGS_OK;
}

KgsCheckpoint kgs_solver_record(KgsSolver *solver) {
  const KgsStep *step = &solver->stepper.step;
  kgs_stepper_land(&solver->stepper);
  return (KgsCheckpoint){.figures = {.clock = solver->clock,
                                     .control = solver->control,
                                     .pending_tau = step->exact_tau,
                                     .pending_filter = step->filter,
                                     .unabsorbed = solver->stepper.unabsorbed,
                                     .first_mass = solver->health.first_mass,
                                     .first_energy = solver->health.first_energy},
                         .pending_scheme = (char *)(step->pending ? step->scheme->name : ""),
                         .options = solver->settings->record,
                         .wisdom = (char *)kgs_space_wisdom(step->space)};
}
