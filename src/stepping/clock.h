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

/* Where a run is in time: within a leg of equal steps that ends at a snapshot. The times here and
 * in the timing count from the epoch, which is 0 unless the clock has been restarted. */
typedef struct {
  long double epoch;
  double t_start; /* the true time at which the run began */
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

/* The time between snapshots, or the whole run. */
double kgs_leg_length(const KgsTiming *timing);

/* No step is longer than this, or than dt. */
double kgs_longest_step(const KgsTiming *timing);

KgsClock kgs_clock_start(double t_start);

/* Keeps the time and the count of steps, and moves the epoch so that it is now `t_start` after it.
 * With 0, equal durations give equal steps to the last bit, whenever they begin. */
void kgs_clock_restart(KgsClock *clock, double t_start);

/* The true time, which every step and kick sees: from the step count, not from a running sum. */
long double kgs_clock_time(const KgsClock *clock);
long double kgs_clock_tau(const KgsClock *clock);

/* Up to t_end: from the present, and from the start of the run, however often it was restarted. */
double kgs_time_left(const KgsClock *clock, const KgsTiming *timing);
double kgs_run_length(const KgsClock *clock, const KgsTiming *timing);

bool kgs_leg_is_over(const KgsClock *clock);
bool kgs_run_is_over(const KgsClock *clock, const KgsTiming *timing);

/* Call before each step. Starts a leg if the last is over, or if a resume has changed its plan. */
void kgs_clock_prepare(KgsClock *clock, const KgsTiming *timing);

/* Whether the step from `before` to `after` reaches the time of a row of diagnostics. */
bool kgs_row_is_due(const KgsTiming *timing, long double before, long double after);

/* The length and the number of the steps to the leg's end, if none were to be longer than dt. */
long double kgs_tau_for(const KgsClock *clock, const KgsTiming *timing, double dt);
int64_t kgs_steps_left_in_leg(const KgsClock *clock, const KgsTiming *timing, double dt);

/* The clock as it will stand at t_end, with the steps and snapshots of the whole run. */
KgsClock kgs_clock_at_end(KgsClock clock, const KgsTiming *timing);
