#include "stepping/search.h"

#include "stepping/exposure.h"

static const double AIM = 0.4;         /* the share of the tolerance that a new step aims at */
static const double PLATEAU = 16;      /* the τc² beyond which halving does not lower the error */
static const double SPLIT6_COST = 1.3; /* of a step, over that of lobatto7 */
static const double SPLIT6_SUITS = 2.5; /* the τc² up to which split6 is surely the cheaper */

static const KgsModel *model_of(const KgsProbe *probe) { return &probe->stepper->step.model; }
static double dt_of_turn(const KgsProbe *probe, double turn) {
  return turn / kgs_square(model_of(probe)->c);
}

/* Eight steps to the octave, so that round-off, as on other ranks, rarely changes a choice. */
static double on_ladder(double dt) { return exp2(floor(8 * log2(dt) + 1e-6) / 8); }

/* A step that does not resolve the bulk of the spectrum loses the interaction to the filter, and so
 * do its halves: a probe would find no error. */
static double resolving(const KgsProbe *probe) {
  double pace = kgs_pace(model_of(probe)) * probe->shape.mean_K;
  return pace > 0 ? on_ladder(2 / pace) : INFINITY;
}

static double ceiling_of(const KgsProbe *probe, const KgsScheme *scheme) {
  return scheme->most_turn > 0 ? dt_of_turn(probe, scheme->most_turn) : INFINITY;
}

static double room(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit) {
  return fmin(fmin(fit.ceiling, goal->longest), resolving(probe));
}

static KgsFit try(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit, double dt) {
  fit.dt = dt < room(probe, goal, fit) ? on_ladder(dt) : room(probe, goal, fit);
  fit.rate = kgs_error_rate(probe, (KgsMethod){fit.scheme, fit.dt, goal->filter}, 2);
  return fit;
}

/* The step that would meet the aim if the scheme kept its order, within reason. */
static double predicted(const KgsGoal *goal, KgsFit fit) {
  double factor = fit.rate > 0 ? pow(AIM * goal->tolerance / fit.rate, 1.0 / fit.scheme->order) : 4;
  return fit.dt * fmax(0.1, fmin(factor, 4));
}

static KgsFit lengthen(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit) {
  while (fit.rate < goal->tolerance / 10 && 1.05 * fit.dt < room(probe, goal, fit)) {
    KgsFit longer = try(probe, goal, fit, predicted(goal, fit));
    if (longer.rate > goal->tolerance) {
      if (longer.dt > 1.5 * fit.dt) longer = try(probe, goal, fit, sqrt(fit.dt * longer.dt));
      return longer.rate > goal->tolerance ? fit : longer;
    }
    fit = longer;
  }
  return fit;
}

/* On rough data the rate only falls once the step resolves every mode, which may be at any cost. */
static double shortest(const KgsProbe *probe, const KgsGoal *goal) {
  return fmax(goal->remaining / KGS_MOST_CHOSEN_STEPS,
              kgs_is_rough(&probe->shape) ? fmin(2e-5, goal->remaining / 5e4) : 0);
}

KgsFit kgs_adjust(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit) {
  if (fit.dt > room(probe, goal, fit) * (1 + 1e-6)) fit = try(probe, goal, fit, fit.dt);
  if (fit.rate <= goal->tolerance) return lengthen(probe, goal, fit);
  while (fit.rate > goal->tolerance && fit.dt >= shortest(probe, goal))
    fit = try(probe, goal, fit, predicted(goal, fit));
  return fit;
}

/* On the plateau a step and its halves have the same error, so compare a step at its edge with
 * quarters, which are off it. */
static KgsFit adjust_with_plateau(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit) {
  fit.ceiling = ceiling_of(probe, fit.scheme);
  fit = kgs_adjust(probe, goal, fit);
  double edge = dt_of_turn(probe, PLATEAU);
  if (fit.dt > edge &&
      kgs_error_rate(probe, (KgsMethod){fit.scheme, edge, goal->filter}, 4) <= goal->tolerance)
    return fit;
  fit.ceiling = fmin(fit.ceiling, edge);
  return kgs_adjust(probe, goal, fit.dt > edge ? try(probe, goal, fit, edge / 2) : fit);
}

static double cost(KgsFit fit) { return (fit.scheme == &kgs_split6 ? SPLIT6_COST : 1) / fit.dt; }

KgsFit kgs_review(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit) {
  fit = adjust_with_plateau(probe, goal, fit);
  bool splits = fit.scheme == &kgs_split6;
  if (goal->scheme || (splits && fit.dt <= dt_of_turn(probe, SPLIT6_SUITS))) return fit;
  KgsFit other = {.scheme = splits ? &kgs_lobatto7 : &kgs_split6};
  other.ceiling = ceiling_of(probe, other.scheme);
  other.dt = room(probe, goal, other);
  if (cost(other) >= cost(fit)) return fit;
  other = try(probe, goal, other, splits ? fit.dt : 1.5 * fit.dt);
  if (other.rate > goal->tolerance && fit.rate <= goal->tolerance) return fit;
  other = adjust_with_plateau(probe, goal, other);
  return cost(other) < cost(fit) ? other : fit;
}

KgsFit kgs_first_guess(const KgsProbe *probe, const KgsGoal *goal) {
  double dt = fmin(fmin(goal->longest, resolving(probe) / 4), pow(goal->tolerance, 0.2));
  KgsFit fit = {.scheme = goal->scheme};
  if (!fit.scheme) fit.scheme = dt <= dt_of_turn(probe, SPLIT6_SUITS) ? &kgs_split6 : &kgs_lobatto7;
  fit.ceiling = ceiling_of(probe, fit.scheme);
  return try(probe, goal, fit, dt);
}
