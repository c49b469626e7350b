/* When to stop, and when to write a checkpoint. All ranks act on one verdict, taken between steps.
 */
#pragma once

#include "folder/folder.h"
#include "solver/settings.h"

/* Where ranks disagree, the last one wins. */
typedef enum {
  KGS_GO_ON,
  KGS_CHECKPOINT_DUE,
  KGS_STOP_AFTER,
  KGS_STOP_WALL_LIMIT,
  KGS_STOP_SIGNAL,
  KGS_STOP_REQUESTED,
  KGS_NOT_FINITE,
} KgsVerdict;

typedef struct {
  KgsLimits limits;
  const KgsFolder *folder;
  int64_t steps;        /* of this launch */
  double step_seconds;  /* the longest so far, with its diagnostics */
  double write_seconds; /* of the last snapshot or checkpoint */
  double deadline;      /* for the last checkpoint, under -wall_limit */
  double last_checkpoint, last_look;
} KgsWatch;

/* Call first in main. It starts the wall clock, and from then on SIGUSR1, SIGTERM, SIGHUP and
 * a first SIGINT only ask for a stop. */
void kgs_catch_signals(bool ignore_hangup);

/* When that was, by kgs_now. */
double kgs_launch_time(void);

/* Collective. Whether any rank has had a SIGTERM or SIGHUP, after which MPI_Finalize may never
 * return, */
bool kgs_was_terminated(MPI_Comm comm);

/* or has had that or a SIGINT. A Ctrl-C reaches mpirun's ranks as a SIGTERM. */
bool kgs_was_interrupted(MPI_Comm comm);

KgsWatch kgs_watch(const KgsSettings *settings, const KgsFolder *folder);

/* Collective. */
KgsVerdict kgs_verdict(KgsWatch *watch, const KgsSpace *space);

const char *kgs_stop_reason(KgsVerdict verdict);
