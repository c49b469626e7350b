/* How a launch's wall time divides. Each lap takes all the time since the one before it. Local. */
#pragma once

#include "base/status.h"

typedef enum { KGS_IN_START, KGS_IN_STEPS, KGS_IN_OUTPUT, KGS_IN_CHECKPOINTS, KGS_PHASES } KgsPhase;

/* Start from {.last = the time of the launch, by kgs_now}. */
typedef struct {
  double last, seconds[KGS_PHASES];
} KgsLaps;

void kgs_lap(KgsLaps *laps, KgsPhase phase);

/* One line, with rank 0's times. */
void kgs_print_laps(MPI_Comm comm, const KgsLaps *laps);
