/* Progress with the time left: a bar on a terminal, and now and then a plain line in a log. */
#pragma once

#include "base/status.h"

typedef struct {
  bool speaks, on_terminal;
  int64_t first_step, last_step;
  double started, last_shown, last_share;
} KgsProgress;

KgsProgress kgs_progress(MPI_Comm comm, int64_t first_step, int64_t last_step);

/* The next message takes the bar away. */
void kgs_progress_show(KgsProgress *progress, int64_t step, double t);
