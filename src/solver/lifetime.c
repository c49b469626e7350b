/* A solver's memory, and its way into a checkpoint and back. */
#include "solver/solver.h"

#include "base/memory.h"

#include <string.h>

/* With room for every scheme that the settings may step with. */
static KgsSpaceOptions space_options(const KgsSettings *s) {
  KgsSpaceOptions options = s->space;
  const KgsScheme *fixed = kgs_fixed_scheme(s);
  kgs_scheme_reserve(fixed ? fixed : &kgs_lobatto7, s->grid.dim, &options);
  kgs_scheme_reserve(fixed ? fixed : &kgs_split6, s->grid.dim, &options);
  return options;
}

double kgs_solver_bytes(const KgsSettings *s, int ranks, int rank) {
  KgsLayout layout = kgs_layout(&s->grid, ranks, rank, s->space.threads);
  KgsSpaceOptions options = space_options(s);
  double copy = s->tolerance > 0 ? sizeof(double) * (double)kgs_probe_size(&layout) : 0;
  return kgs_space_bytes(&layout, &options) + copy;
}

static KgsStatus make_copy(KgsSolver *solver) {
  const KgsSpace *space = kgs_solver_space(solver);
  if (solver->copy || solver->settings->tolerance == 0) return KGS_OK;
  KgsStatus status =
      kgs_agree(space->comm, kgs_alloc_doubles(kgs_probe_size(&space->layout), &solver->copy));
  if (status == KGS_OK) return KGS_OK;
  free(solver->copy);
  solver->copy = NULL;
  return status;
}

static void recall(KgsSolver *solver, const KgsCheckpointFigures *figures,
                   const KgsScheme *pending) {
  solver->clock = figures->clock;
  solver->control = figures->control;
  solver->health.first_mass = figures->first_mass;
  solver->health.first_energy = figures->first_energy;
  if (!pending) return;
  kgs_stepper_use(&solver->stepper,
                  (KgsMethod){pending, figures->pending_tau, figures->pending_filter});
  solver->stepper.step.pending = true;
}

KgsStatus kgs_solver_open(KgsSolver *solver, MPI_Comm comm, const KgsSettings *s,
                          const KgsCheckpoint *checkpoint) {
  *solver =
      (KgsSolver){.settings = s,
                  .stepper.step = {.model = s->model, .damping = s->damping},
                  .clock = kgs_clock_start(s->timing.t_start),
                  .health = {.conserves = kgs_dissipation_rate(s) == 0, .step_option = "-dt"}};
  KgsSpaceOptions options = space_options(s);
  const KgsScheme *pending = checkpoint ? kgs_scheme(checkpoint->pending_scheme) : NULL;
  if (pending) kgs_scheme_reserve(pending, s->grid.dim, &options);
  if (checkpoint) options.wisdom = checkpoint->wisdom;
  KGS_TRY(kgs_space_create(comm, &s->grid, &options, &solver->stepper.step.space));
  if (checkpoint) recall(solver, &checkpoint->figures, pending);
  KGS_TRY(kgs_absorber_open(&solver->absorber, &s->layers, kgs_solver_space(solver)));
  return make_copy(solver);
}

void kgs_solver_close(KgsSolver *solver) {
  kgs_absorber_close(&solver->absorber);
  kgs_space_destroy(kgs_solver_space(solver));
  free(solver->copy);
  free(solver->waves.of);
}

KgsStatus kgs_solver_make_room(KgsSolver *solver) {
  KGS_TRY(make_copy(solver));
  KgsSpace *old = kgs_solver_space(solver), *larger;
  KgsSpaceOptions options = space_options(solver->settings);
  if (kgs_space_has_room(old, &options)) return KGS_OK;
  if (solver->stepper.scheme)
    kgs_scheme_reserve(solver->stepper.scheme, old->layout.grid.dim, &options);
  options.wisdom = kgs_space_wisdom(old);
  KGS_TRY(kgs_space_create(old->comm, &old->layout.grid, &options, &larger));
  kgs_stepper_settle(&solver->stepper);
  for (int part = 0; part < KGS_WORK; part++)
    memcpy(kgs_coefficients(larger, (KgsRealSpectrum){part}),
           kgs_coefficients(old, (KgsRealSpectrum){part}),
           (size_t)kgs_state_size(&old->layout) * sizeof(double));
  kgs_space_destroy(old);
  solver->stepper.step.space = larger;
  solver->stepper.scheme = NULL; // its symbols are gone
  return KGS_OK;
}

KgsCheckpoint kgs_solver_record(KgsSolver *solver) {
  const KgsStep *step = &solver->stepper.step;
  kgs_stepper_land(&solver->stepper);
  return (KgsCheckpoint){.figures = {.clock = solver->clock,
                                     .control = solver->control,
                                     .pending_tau = step->exact_tau,
                                     .pending_filter = step->filter,
                                     .first_mass = solver->health.first_mass,
                                     .first_energy = solver->health.first_energy},
                         .pending_scheme =
                             (char *)(step->pending ? solver->stepper.scheme->name : ""),
                         .options = solver->settings->record,
                         .wisdom = (char *)kgs_space_wisdom(step->space)};
}
