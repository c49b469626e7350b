/* Time. A run is cut into legs at the snapshot times, and each leg into equal steps. */
#pragma once

#include "base/numbers.h"
#include "base/status.h"

#define KGS_MAX_STEPS 1e15

/* Times that differ by less than this share are the same. */
#define KGS_SLACK 1e-9

typedef struct {
  double t_start, t_end;
  double dt;                /* the longest step */
  double snapshot_every;    /* 0: only the first and the last state */
  double diagnostics_every; /* 0: a hundredth of the run */
} KgsTiming;

/* Where a run is in time: within a leg of equal steps that ends at a snapshot. */
typedef struct {
  double t_start;
  int64_t step;
  int64_t snapshots; /* written so far */
  long double leg_start;
  double leg_end;
  double leg_dt; /* the longest step that the leg was cut for */
  int64_t leg_first_step, leg_steps;
} KgsClock;

/* The fewest equal steps that cover `duration` and are no longer than dt, give or take 1e-9. */
int64_t kgs_steps_for(long double duration, double dt);

/* Refuses cadences and steps that are too fine to count. */
KgsStatus kgs_timing_check(const KgsTiming *timing);

/* No step is longer than this: dt, the time between snapshots, or the whole run. */
double kgs_longest_step(const KgsTiming *timing);

KgsClock kgs_clock_start(double t_start);

/* From the step count, not from a running sum. */
long double kgs_clock_time(const KgsClock *clock);
long double kgs_clock_tau(const KgsClock *clock);

bool kgs_leg_is_over(const KgsClock *clock);
bool kgs_run_is_over(const KgsClock *clock, const KgsTiming *timing);

/* Call before each step. Starts a leg if the last is over, or if a resume has changed its plan. */
void kgs_clock_prepare(KgsClock *clock, const KgsTiming *timing);

/* Whether the step from `before` to `after` reaches the time of a row of diagnostics. */
bool kgs_row_is_due(const KgsTiming *timing, long double before, long double after);

/* The clock as it will stand at t_end, with the steps and snapshots of the whole run. */
KgsClock kgs_clock_at_end(KgsClock clock, const KgsTiming *timing);
