#include "stepping/control.h"

#include "stepping/exposure.h"

/* All in steps. */
enum {
  WATCH_EVERY = 2,
  CLOSE_INTERVAL = 16, /* up to which the watch is at every step */
  FIRST_INTERVAL = 1,
  LONGEST_INTERVAL = 128,
  FIRST_REVIEW = 128,
  LONGEST_REVIEW = 2048
};

const KgsScheme *kgs_control_scheme(const KgsControl *c, const KgsScheme *fixed) {
  return fixed ? fixed : c->splits ? &kgs_split6 : &kgs_lobatto7;
}

/* Whether the rate would pass the tolerance, if it has grown as the square of the exposure. That is
 * seen with a kick pending, so its base is taken a step after the probe. */
static bool looks_too_long(KgsControl *c, KgsStepper *stepper, int64_t step) {
  if (c->exposure > 0 && c->interval > CLOSE_INTERVAL && step % WATCH_EVERY != 0) return false;
  double exposure = fmax(kgs_exposure(stepper), c->hidden_rate * c->dt);
  if (c->exposure == 0) c->exposure = exposure;
  double growth = exposure / c->exposure;
  return growth > 1.3 && growth * growth * fmax(c->rate, c->tolerance / 100) > c->tolerance;
}

/* The step of the last leg, whose symbols are in the tables, if it stands for the chosen one. */
static KgsFit measure(const KgsControl *c, const KgsProbe *probe, const KgsGoal *goal) {
  KgsMethod method = {kgs_control_scheme(c, goal->scheme), probe->stepper->step.exact_tau,
                      goal->filter};
  if (!(method.tau > 0.8 * c->dt && method.tau <= c->dt)) method.tau = c->dt;
  double rate = kgs_error_rate(probe, method, 2);
  return (KgsFit){method.scheme, rate > goal->tolerance ? (double)method.tau : c->dt, rate,
                  c->ceiling};
}

static KgsFit follow(KgsControl *c, const KgsProbe *probe, const KgsGoal *goal) {
  KgsFit seen = measure(c, probe, goal), fit = seen;
  bool too_long = seen.rate > goal->tolerance,
       too_short = fmax(seen.rate, c->rate) < c->lengthen_below;
  if (too_long || too_short) fit = kgs_adjust(probe, goal, seen);
  if (too_short && fit.dt == seen.dt) c->lengthen_below = seen.rate / 8;
  if (too_long)
    c->interval = kgs_max(c->interval / 2, FIRST_INTERVAL);
  else if (seen.rate <= fmax(2 * c->rate, goal->tolerance / 4))
    c->interval = kgs_min(2 * c->interval, LONGEST_INTERVAL);
  return fit;
}

static KgsFit review(KgsControl *c, const KgsProbe *probe, const KgsGoal *goal, KgsFit fit,
                     int64_t step) {
  fit = kgs_review(probe, goal, fit);
  c->reviewed_dt = fit.dt;
  c->next_review = step + kgs_min(FIRST_REVIEW + 4 * (step - c->first_step), LONGEST_REVIEW);
  return fit;
}

static void adopt(KgsControl *c, KgsFit fit, int64_t step) {
  if (fit.dt != c->dt) c->lengthen_below = c->tolerance / 10;
  c->exposure = 0;
  c->splits = fit.scheme == &kgs_split6;
  c->dt = fit.dt;
  c->rate = fit.rate;
  c->ceiling = fit.ceiling;
  c->next_probe = step + c->interval;
}

static KgsStatus give_up(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit, double t) {
  bool rough = fit.rate > goal->tolerance && kgs_is_rough(&probe->shape);
  return KGS_FAIL(
      "-tolerance %g is out of reach at t = %g: %s, and takes steps of %.1e or less; use a "
      "larger -tolerance, or a fixed step with -steps",
      goal->tolerance, t,
      rough ? "the solution is rough, or the grid too coarse for it" : "the run is too long",
      fit.dt);
}

KgsStatus kgs_control_step(KgsControl *c, KgsStepper *stepper, double *copy, const KgsGoal *goal,
                           const KgsClock *clock) {
  int64_t step = clock->step;
  bool fresh =
      c->tolerance != goal->tolerance || stepper->scheme != kgs_control_scheme(c, goal->scheme);
  if (!fresh && step < c->next_probe &&
      !(stepper->step.pending && looks_too_long(c, stepper, step)))
    return KGS_OK;

  KgsProbe probe = kgs_probe(stepper, copy);
  if (fresh)
    *c = (KgsControl){.tolerance = goal->tolerance, .first_step = step, .interval = FIRST_INTERVAL};
  KgsFit fit = fresh ? kgs_first_guess(&probe, goal) : follow(c, &probe, goal);
  if (fresh || step >= c->next_review || fabs(log2(fit.dt / c->reviewed_dt)) > 1)
    fit = review(c, &probe, goal, fit, step);
  if (fit.rate > goal->tolerance || fit.dt < goal->remaining / KGS_MOST_CHOSEN_STEPS) {
    *c = (KgsControl){0};
    return give_up(&probe, goal, fit, (double)kgs_clock_time(clock));
  }
  adopt(c, fit, step);
  c->hidden_rate = kgs_least_distance(&probe) / fit.dt;
  return KGS_OK;
}
