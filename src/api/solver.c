/* The public API of include/kgs/kgs.h. */
#include "base/memory.h"
#include "schemes/stepper.h"
#include "stepping/clock.h"

#include <inttypes.h>
#include <string.h>

struct KgsSolver {
  const KgsScheme *scheme;
  KgsStepper stepper;
};

static KgsStatus choose_options(const KgsProblem *problem, KgsSpaceOptions *options) {
  *options = (KgsSpaceOptions){.dealias = problem->dealias,
                               .threads = problem->threads ? problem->threads : 1};
  if (options->threads < 1 || options->threads > KGS_MAX_THREADS)
    return KGS_REFUSE("threads must be from 1 to %d", KGS_MAX_THREADS);
  const char *rigor = problem->fft_plan ? problem->fft_plan : "measure";
  for (; kgs_rigor_name((int)options->rigor); options->rigor++)
    if (strcmp(kgs_rigor_name((int)options->rigor), rigor) == 0) return KGS_OK;
  return KGS_REFUSE("fft_plan must be estimate, measure or patient, not %s", rigor);
}

KgsStatus kgs_solver_create(MPI_Comm comm, const KgsProblem *problem, KgsSolver **solver) {
  *solver = NULL;
  KgsGrid grid = problem->grid;
  KgsModel model = {problem->c, problem->dispersion != 0 ? problem->dispersion : 0.5};
  const KgsScheme *scheme = problem->scheme ? kgs_scheme(problem->scheme) : &kgs_filon4;
  if (!scheme) return KGS_REFUSE("there is no scheme named %s", problem->scheme);
  KgsSpaceOptions options;
  KGS_TRY(kgs_grid_check(&grid));
  KGS_TRY(kgs_model_check(&model));
  KGS_TRY(kgs_scheme_check(scheme, &model, &(KgsDamping){0}));
  KGS_TRY(choose_options(problem, &options));
  kgs_scheme_reserve(scheme, grid.dim, &options);
  KgsSpace *space;
  KGS_TRY(kgs_space_create(comm, &grid, &options, &space));
  kgs_space_cache_plans(space);
  *solver = kgs_zeroed(sizeof **solver);
  **solver = (KgsSolver){scheme, {.step = {.space = space, .model = model}}};
  return KGS_OK;
}

void kgs_solver_destroy(KgsSolver *solver) {
  if (solver) kgs_space_destroy(solver->stepper.step.space);
  free(solver);
}

KgsSlab kgs_solver_slab(const KgsSolver *solver) { return solver->stepper.step.space->layout.slab; }

KgsStatus kgs_solver_set(KgsSolver *solver, const double *z, const double *z_t,
                         const double *psi_re, const double *psi_im) {
  const double *given[KGS_FIELDS] = {z, z_t, psi_re, psi_im};
  KgsStep *step = &solver->stepper.step;
  KgsStatus status = KGS_OK;
  for (int f = 0; f < KGS_FIELDS; f++) {
    double *values = kgs_values(step->space, kgs_field(f));
    for (int64_t i = 0; i < step->space->layout.slab.size && status == KGS_OK; i++) {
      values[i] = given[f] ? given[f][i] : 0;
      if (!isfinite(values[i])) status = KGS_REFUSE("%s is not finite", kgs_field_names[f]);
    }
  }
  KGS_TRY(kgs_agree(step->space->comm, status));
  kgs_state_from_fields(step->space, &step->model);
  step->pending = false;
  return KGS_OK;
}

KgsStatus kgs_solver_invariants(KgsSolver *solver, KgsInvariants *invariants) {
  *invariants = kgs_stepper_observe(&solver->stepper).invariants;
  return kgs_invariants_are_finite(invariants) ? KGS_OK : KGS_FAIL("the state is not finite");
}

KgsStatus kgs_solver_get(KgsSolver *solver, double *z, double *z_t, double *psi_re,
                         double *psi_im) {
  double *wanted[KGS_FIELDS] = {z, z_t, psi_re, psi_im};
  const KgsSpace *space = solver->stepper.step.space;
  KgsInvariants invariants;
  KGS_TRY(kgs_solver_invariants(solver, &invariants));
  for (int f = 0; f < KGS_FIELDS; f++)
    if (wanted[f])
      memcpy(wanted[f], kgs_values(space, kgs_field(f)),
             (size_t)space->layout.slab.size * sizeof(double));
  return KGS_OK;
}

KgsStatus kgs_solver_advance(KgsSolver *solver, double duration, double dt) {
  if (!(duration >= 0 && dt > 0 && duration / dt <= KGS_MAX_STEPS))
    return KGS_REFUSE("cannot advance by %g in steps of %g", duration, dt);
  if (duration == 0) return KGS_OK;
  int64_t steps = kgs_steps_for(duration, dt);
  kgs_stepper_use(&solver->stepper,
                  (KgsMethod){solver->scheme, (long double)duration / steps, true});
  for (int64_t step = 0; step < steps; step++) kgs_stepper_advance(&solver->stepper);
  kgs_stepper_land(&solver->stepper);
  if (kgs_state_is_finite(solver->stepper.step.space)) return KGS_OK;
  return KGS_FAIL("the state is not finite after %" PRId64 " steps; try a smaller dt", steps);
}
