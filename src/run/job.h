/* One launch of a run, shared by the time loop and the code that writes its files. */
#pragma once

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
  KgsReduced reduced;
  KgsWallTime time;
  bool saved; /* the newest checkpoint is of this step, with these options */
} KgsJob;

/* Collective. Runs until t_end, or sets *stopped if it ends earlier with a checkpoint. */
KgsStatus kgs_run_job(const KgsSettings *settings, KgsClaim *claim, bool *stopped);
