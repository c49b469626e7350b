#include "stepping/clock.h"

int64_t kgs_steps_for(long double duration, double dt) {
  long double ratio = duration / dt, nearest = roundl(ratio);
  return kgs_max(1,
                 (int64_t)(fabsl(ratio - nearest) <= KGS_SLACK * ratio ? nearest : ceill(ratio)));
}

KgsStatus kgs_timing_check(const KgsTiming *timing) {
  double duration = timing->t_end - timing->t_start, every = timing->snapshot_every;
  if (duration > KGS_MAX_STEPS * timing->dt)
    return KGS_REFUSE("-dt %g would take more than 1e15 steps to -t_end %g; use a longer step",
                      timing->dt, timing->t_end);
  if (every > 0 && (duration > 1e6 * every || fabs(timing->t_end) > 1e12 * every))
    return KGS_REFUSE("-snapshot_every %g is too short for -t_end %g; a run has room for a million "
                      "snapshots",
                      every, timing->t_end);
  return KGS_OK;
}

double kgs_leg_length(const KgsTiming *timing) {
  double every = timing->snapshot_every > 0 ? timing->snapshot_every : INFINITY;
  return fmin(every, timing->t_end - timing->t_start);
}

double kgs_longest_step(const KgsTiming *timing) {
  return fmin(timing->dt, kgs_leg_length(timing));
}

KgsClock kgs_clock_start(double t_start) {
  return (KgsClock){.t_start = t_start, .leg_start = t_start, .leg_end = t_start};
}

bool kgs_leg_is_over(const KgsClock *clock) {
  return clock->step == clock->leg_first_step + clock->leg_steps;
}

long double kgs_clock_tau(const KgsClock *clock) {
  return clock->leg_steps > 0 ? (clock->leg_end - clock->leg_start) / clock->leg_steps : 0;
}

static long double since_epoch(const KgsClock *clock) {
  if (kgs_leg_is_over(clock)) return clock->leg_end;
  return clock->leg_start + (clock->step - clock->leg_first_step) * kgs_clock_tau(clock);
}

long double kgs_clock_time(const KgsClock *clock) { return clock->epoch + since_epoch(clock); }

void kgs_clock_restart(KgsClock *clock, double t_start) {
  clock->epoch = kgs_clock_time(clock) - t_start;
  clock->leg_start = clock->leg_end = t_start;
  clock->leg_first_step = clock->step;
  clock->leg_steps = 0;
}

double kgs_time_left(const KgsClock *clock, const KgsTiming *timing) {
  return (double)(timing->t_end - since_epoch(clock));
}

double kgs_run_length(const KgsClock *clock, const KgsTiming *timing) {
  return fmax((double)(clock->epoch + timing->t_end - clock->t_start),
              kgs_time_left(clock, timing));
}

bool kgs_run_is_over(const KgsClock *clock, const KgsTiming *timing) {
  return since_epoch(clock) >= timing->t_end - KGS_SLACK * kgs_clock_tau(clock);
}

/* A snapshot's time is a double, and the leg ends on exactly that double: at c = 10⁴, the rounding
 * of t alone would turn the carrier by 1e-8. */
static double next_snapshot(const KgsTiming *timing, long double t) {
  double every = timing->snapshot_every;
  if (every == 0) return timing->t_end;
  double slack = KGS_SLACK * fmin(every, timing->t_end - timing->t_start);
  double count = (double)floorl((t - timing->t_start) / every);
  while (timing->t_start + count * every <= t + slack) count++;
  double next = timing->t_start + count * every;
  return next < timing->t_end - slack ? next : timing->t_end;
}

void kgs_clock_prepare(KgsClock *clock, const KgsTiming *timing) {
  long double t = since_epoch(clock);
  double end = next_snapshot(timing, t);
  if (!kgs_leg_is_over(clock) && clock->leg_end == end && clock->leg_dt == timing->dt) return;
  clock->leg_start = t;
  clock->leg_end = end;
  clock->leg_dt = timing->dt;
  clock->leg_first_step = clock->step;
  clock->leg_steps = kgs_steps_for(end - t, timing->dt);
}

bool kgs_row_is_due(const KgsTiming *timing, long double before, long double after) {
  double every = timing->diagnostics_every;
  if (every == 0) every = (timing->t_end - timing->t_start) / 100;
  long double from = timing->t_start - 1e-6 * fminl(after - before, every);
  return floorl((after - from) / every) > floorl((before - from) / every);
}

static KgsClock prepared_for(KgsClock clock, KgsTiming timing, double dt) {
  timing.dt = fmin(timing.dt, dt);
  kgs_clock_prepare(&clock, &timing);
  return clock;
}

long double kgs_tau_for(const KgsClock *clock, const KgsTiming *timing, double dt) {
  KgsClock prepared = prepared_for(*clock, *timing, dt);
  return kgs_clock_tau(&prepared);
}

int64_t kgs_steps_left_in_leg(const KgsClock *clock, const KgsTiming *timing, double dt) {
  KgsClock prepared = prepared_for(*clock, *timing, dt);
  return prepared.leg_first_step + prepared.leg_steps - prepared.step;
}

KgsClock kgs_clock_at_end(KgsClock clock, const KgsTiming *timing) {
  clock.snapshots = kgs_max(clock.snapshots, 1);
  while (!kgs_run_is_over(&clock, timing)) {
    kgs_clock_prepare(&clock, timing);
    clock.step = clock.leg_first_step + clock.leg_steps;
    clock.snapshots++;
  }
  return clock;
}
