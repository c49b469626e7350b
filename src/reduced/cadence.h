/* When an output is taken: first of all, at the end, and at the first step that reaches each
 * multiple of its period. That follows from the times alone, whatever the steps' lengths and
 * wherever a run was stopped. Local. */
#pragma once

#include "stepping/clock.h"

/* The state after a step, or at the start of a launch, where `before` equals `t`. */
typedef struct {
  int64_t step;
  long double before, t;
  bool is_end;
} KgsMoment;

typedef struct {
  double t_start;
  double every;      /* 0: every step */
  int64_t last_step; /* at which it was taken, or −1 */
} KgsCadence;

bool kgs_is_due(const KgsCadence *cadence, const KgsMoment *moment);

/* At most how often it is taken in a run of `steps`, which are infinite if they are not known. */
double kgs_times_due(const KgsCadence *cadence, double t_end, double steps);
