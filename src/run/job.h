/* One launch of a run, shared by the time loop and the code that writes its files. */
#pragma once

#include "base/profile.h"
#include "reduced/reduced.h"
#include "run/claim.h"
#include "run/progress.h"
#include "run/report.h"
#include "run/stopping.h"
#include "solver/solver.h"

typedef struct {
  MPI_Comm comm;
  const KgsSettings *settings;
  KgsClaim *claim;
  KgsSolver solver;
  KgsWatch watch;
  KgsProgress progress;
  KgsTable diagnostics; /* on rank 0 */
  KgsCadence diagnostics_cadence;
  KgsReduced reduced;
  KgsWallTime time;
  double written_until; /* the last time of output, which may lie inside the next step */
  bool prepared;        /* the solver has chosen that step */
  bool saved;           /* the newest checkpoint is of that time, with these options */
} KgsJob;

/* Collective. As kgs_solver_prepare, with the time of any trials counted as that of steps. */
static inline KgsStatus kgs_job_prepare(KgsJob *job) {
  double started = kgs_now();
  KgsStatus status = kgs_solver_prepare(&job->solver);
  if (job->settings->tolerance > 0) job->time.stepping_seconds += kgs_now() - started;
  return status;
}

/* Collective. Runs until t_end, or sets *stopped if it ends earlier with a checkpoint. */
KgsStatus kgs_run_job(const KgsSettings *settings, KgsClaim *claim, bool *stopped);
