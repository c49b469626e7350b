/* The closing lines of a launch, and the account of its wall time that they give. */
#pragma once

#include "run/stopping.h"
#include "solver/solver.h"

typedef enum { KGS_IN_START, KGS_IN_STEPS, KGS_IN_OUTPUT, KGS_IN_CHECKPOINTS, KGS_PHASES } KgsPhase;

/* Start from {.last = the time of the launch, by kgs_now}. */
typedef struct {
  double last, seconds[KGS_PHASES];
  double stepping_seconds; /* in steps and trials alone */
} KgsWallTime;

/* Local. Charges a phase with all the time since the last call. */
void kgs_charge(KgsWallTime *time, KgsPhase phase);

/* Local. The mean over the launch's steps and trials. One step alone may take no time, since a
 * trial has taken it already. */
static inline double kgs_seconds_a_step(const KgsWallTime *time, const KgsSolver *solver,
                                        int64_t steps) {
  return time->stepping_seconds / (double)(steps + solver->trial_steps);
}

/* Collective. The verdict is KGS_GO_ON at t_end. */
void kgs_report(const KgsSolver *solver, const KgsWatch *watch, const KgsWallTime *time,
                KgsVerdict verdict);
