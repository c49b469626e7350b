/* The one solver. It owns the space, the state, the scheme, the clock and the choice of the step.
 * The program, the C API and Python only drive it:
 *
 *     kgs_solver_open(&solver, comm, settings, NULL);
 *     kgs_solver_start(&solver);
 *     while (!kgs_solver_is_done(&solver)) {
 *       kgs_solver_prepare(&solver);
 *       kgs_solver_step(&solver);
 *     }
 *     kgs_solver_close(&solver);
 *
 * It writes no file. All that is not marked local is collective. */
#pragma once

#include "formats/checkpoint.h"
#include "solver/settings.h"
#include "stepping/control.h"
#include "stepping/health.h"
#include "waves/ground.h"
#include "waves/waves.h"

struct KgsSolver {
  const KgsSettings *settings; /* the caller's, whose stepping may change between steps */
  KgsStepper stepper;
  KgsClock clock;
  KgsControl control;
  KgsTrials trials;    /* opened once there is a tolerance */
  bool is_ahead;       /* the trials have taken the prepared step */
  int64_t trial_steps; /* that they have taken for nothing else, since the solver was opened */
  KgsHealth health;
  KgsWaves waves;       /* of the initial state, if this solver built it */
  KgsGround ground;     /* likewise */
  KgsInvariants latest; /* as last observed */
};

/* Local. The memory that a solver takes on a rank. */
double kgs_solver_bytes(const KgsSettings *settings, int ranks, int rank);

/* Makes the space, with a state of zeros. With a checkpoint, it takes that one's plans and all that
 * kgs_solver_record put there; the caller then loads the state. Close it even on failure. */
KgsStatus kgs_solver_open(KgsSolver *solver, MPI_Comm comm, const KgsSettings *settings,
                          const KgsCheckpoint *checkpoint);

void kgs_solver_close(KgsSolver *solver);

/* Builds the initial state of the settings, and takes it. */
KgsStatus kgs_solver_start(KgsSolver *solver);

/* Makes the four fields the state, from which drifts are measured. Leaves it observed. */
KgsStatus kgs_solver_take_fields(KgsSolver *solver);

/* Call when the settings may need more memory, for another scheme or a tolerance. Keeps the state.
 */
KgsStatus kgs_solver_make_room(KgsSolver *solver);

/* Chooses the next step, unless that is done. Overwrites the fields. Fails, with the state intact,
 * if the tolerance is out of reach. */
KgsStatus kgs_solver_prepare(KgsSolver *solver);

/* Under a tolerance, between the last and the next function: fills the fields with the state at a
 * time t inside the prepared step, and if it is to `observe`, does all that kgs_solver_observe
 * does. That takes a side step on a copy, and changes no bit of the run. */
KgsStatus kgs_solver_sample(KgsSolver *solver, long double t, bool observe);

/* Takes the step that was prepared. */
void kgs_solver_step(KgsSolver *solver);

/* Fills the fields and solver->latest, without changing a bit of what follows. Warns of a poor step
 * or grid, and fails if the state is not finite. */
KgsStatus kgs_solver_observe(KgsSolver *solver);

/* Fills the fields alone, with the same bits, and fails likewise. */
KgsStatus kgs_solver_fill_fields(KgsSolver *solver);

/* Readies the state to be written, and gives the solver's part of a checkpoint. */
KgsCheckpoint kgs_solver_record(KgsSolver *solver);

/* The rest is local. */

/* The scheme of the next step, as far as that is known. */
const KgsScheme *kgs_solver_scheme(const KgsSolver *solver);

/* Where the prepared step ends. */
long double kgs_solver_next_time(const KgsSolver *solver);

/* Gives the present state another time, from which the run begins anew. */
void kgs_solver_set_time(KgsSolver *solver, double t);

KgsStatus kgs_fail_not_finite(const KgsSolver *solver);

static inline KgsSpace *kgs_solver_space(const KgsSolver *solver) {
  return solver->stepper.step.space;
}

static inline bool kgs_solver_is_done(const KgsSolver *solver) {
  return kgs_run_is_over(&solver->clock, &solver->settings->timing);
}
