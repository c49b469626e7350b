/* Progress with the time left: a bar on a terminal, and now and then a plain line in a log. */
#pragma once

#include "stepping/clock.h"

typedef struct {
  bool speaks, on_terminal;
  const KgsTiming *timing;
  int64_t first_step, last_step; /* the last is 0 where a tolerance chooses the steps */
  double started, last_shown, last_share;
} KgsProgress;

KgsProgress kgs_progress(MPI_Comm comm, const KgsClock *clock, const KgsTiming *timing,
                         bool adaptive);

/* The next message takes the bar away. */
void kgs_progress_show(KgsProgress *progress, const KgsClock *clock);
