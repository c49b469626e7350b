#include "stepping/search.h"

static const double AIM = 0.7; /* the share of the allowed rate that a new step aims at */
static const double MOST_STEPS = 1e10;

static const KgsModel *model_of(const KgsTrials *trials) { return &trials->stepper->step.model; }

double kgs_predicted_step(double tau, double rate, double allowed, int order) {
  return tau * fmax(0.1, fmin(4, rate > 0 ? pow(AIM * allowed / rate, 1.0 / order) : 4));
}

/* Whether the grid's highest modes set the step. */
static bool is_rough(const KgsTrials *trials) {
  return fmax(trials->survey.of[KGS_OF_PSI].tail, trials->survey.of[KGS_OF_U].tail) > 1e-4;
}

/* On rough data the rate only falls once the step resolves every mode, which may be at any cost. */
double kgs_shortest_step(const KgsTrials *trials, const KgsGoal *goal) {
  double left = kgs_time_left(goal->clock, goal->timing);
  double resolving =
      1 /
      fabs(kgs_mode(model_of(trials), kgs_largest_K(&trials->stepper->step.space->layout.grid)).T);
  bool hopeless = is_rough(trials) && resolving < 2e-5;
  return fmax(left / MOST_STEPS, hopeless ? fmin(2e-5, left / 5e4) : 0);
}

/* Layers are split off to second order. A wave of speed v loses a share of about 0.15 τ² · rate ·
 * v/W too much or too little, and one at rest spreads at about 2πα/W. A layer itself reflects some
 * 1e-3, so nothing is gained below 1e-4. */
static double bound_of_layers(const KgsTrials *trials, double tolerance) {
  const KgsModel *model = model_of(trials);
  const KgsShape *of = trials->survey.of;
  double dt = INFINITY;
  for (int axis = 0; axis < 3; axis++) {
    double W = model->layers.width[axis], rate = model->layers.rate[axis];
    if (rate == 0) continue;
    double slowest = 2 * W / M_PI * fabs(kgs_mode(model, kgs_square(M_PI / W)).T);
    double v = fmax(slowest, fmax(of[KGS_OF_PSI].speed, of[KGS_OF_U].speed));
    dt = fmin(dt, fmin(sqrt(fmax(tolerance, 1e-4) * W / (0.15 * rate * v)), W / (4 * v)));
  }
  return dt;
}

static bool filter_hides_too_much(const KgsTrials *trials, const KgsGoal *goal, KgsMethod method) {
  double rates[KGS_EVOLVING];
  kgs_hidden_rates(&trials->survey, &trials->stepper->step, method, rates);
  for (int f = 0; f < KGS_EVOLVING; f++)
    if (rates[f] > AIM * goal->tolerance * trials->survey.of[f].h1) return true;
  return false;
}

KgsBound kgs_bound(const KgsTrials *trials, const KgsGoal *goal, const KgsScheme *scheme) {
  const KgsModel *model = model_of(trials);
  const KgsSurvey *survey = &trials->survey;
  double order = kgs_scheme_order(scheme, model);
  const KgsBound bounds[] = {
      {3 / fmax(survey->of[KGS_OF_PSI].pace, survey->of[KGS_OF_U].pace),
       "the step must resolve the waves that make up a field"},
      {fmin(1, 10 * pow(goal->tolerance, 1 / order)) / survey->growth,
       "the step must resolve the growth of an instability"},
      {scheme->most_turn > 0 ? scheme->most_turn / survey->Omega : INFINITY,
       model->gamma > 0 ? "-damping_z needs a splitting, whose step must resolve the carrier"
                        : "the step of a splitting must resolve the carrier"},
      {1 / kgs_loss_rate(model), "the step must resolve the damping or absorption"},
      {bound_of_layers(trials, goal->tolerance), "the step must resolve the absorbing layers"},
  };
  KgsBound least = {kgs_longest_step(goal->timing), NULL};
  for (int b = 0; b < KGS_COUNT(bounds); b++)
    if (bounds[b].dt < least.dt) least = (KgsBound){kgs_on_ladder(bounds[b].dt), bounds[b].cause};
  double shortest = kgs_shortest_step(trials, goal);
  for (int rungs = 8; rungs >= 1; rungs /= 2) { // by octaves, and then more finely
    double factor = exp2(-rungs / 8.0);
    while (least.dt >= shortest &&
           filter_hides_too_much(
               trials, goal, (KgsMethod){scheme, least.dt * factor * exp2(1. / 8), goal->filter}))
      least = (KgsBound){kgs_on_ladder(least.dt * factor), NULL};
  }
  return least;
}

static KgsMethod method_of(const KgsGoal *goal, const KgsFit *fit) {
  return (KgsMethod){fit->scheme, kgs_tau_for(goal->clock, goal->timing, fit->dt), goal->filter};
}

KgsFit kgs_try(KgsTrials *trials, const KgsGoal *goal, KgsFit fit) {
  KgsMethod method = method_of(goal, &fit);
  fit.tau = (double)method.tau;
  fit.outcome = kgs_trial(trials, method, 1, 2);
  fit.is_ahead = true;
  return fit;
}

/* With noise, or at a large c, the error of one step may oscillate and not add up, so that a
 * shorter step has a higher rate. Then a longer trial decides, which spans no more than a twelfth
 * of the run.
 */
static int steps_of_long_trial(const KgsGoal *goal, KgsMethod method) {
  double span = fmin(kgs_run_length(goal->clock, goal->timing) / 12,
                     kgs_time_left(goal->clock, goal->timing));
  return (int)fmin(16, span / (double)method.tau);
}

/* Returns whether it took the trial. */
static bool try_at_length(KgsTrials *trials, const KgsGoal *goal, KgsMethod method, int parts,
                          double *rate) {
  int steps = steps_of_long_trial(goal, method);
  if (steps < 2 || *rate > 2 * steps * goal->tolerance) return false;
  *rate = kgs_trial(trials, method, steps, parts).rate;
  return true;
}

KgsFit kgs_shorten(KgsTrials *trials, const KgsGoal *goal, KgsFit fit, double passed) {
  int order = kgs_scheme_order(fit.scheme, model_of(trials));
  while (!kgs_passes(&fit) && fit.dt >= kgs_shortest_step(trials, goal)) {
    KgsFit shorter = {fit.scheme, .allowed = goal->tolerance};
    double dt = kgs_predicted_step(fit.tau, fit.outcome.rate, shorter.allowed, order);
    shorter.dt = passed > dt && 1.05 * passed < fit.tau ? passed : kgs_on_ladder(dt);
    shorter = kgs_try(trials, goal, shorter);
    double rate = fit.outcome.rate;
    if (!kgs_passes(&shorter) && shorter.outcome.rate > rate * shorter.tau / fit.tau &&
        try_at_length(trials, goal, method_of(goal, &fit), 2, &rate) && rate <= goal->tolerance) {
      fit.allowed = 2 * fit.outcome.rate;
      fit.is_ahead = false;
      return fit;
    }
    fit = shorter;
  }
  return fit;
}

double kgs_plateau_edge(const KgsTrials *trials, const KgsScheme *scheme) {
  return scheme->plateau > 0 ? scheme->plateau / trials->survey.Omega : INFINITY;
}

bool kgs_plateau_is_low(KgsTrials *trials, const KgsGoal *goal, const KgsScheme *scheme) {
  KgsMethod edge = {scheme, kgs_on_ladder(kgs_plateau_edge(trials, scheme)), goal->filter};
  double rate = kgs_trial(trials, edge, 1, 4).rate;
  if (rate > goal->tolerance) try_at_length(trials, goal, edge, 4, &rate);
  return rate <= goal->tolerance;
}

KgsStatus kgs_give_up(const KgsTrials *trials, const KgsGoal *goal, KgsFit fit) {
  KgsBound bound = kgs_bound(trials, goal, fit.scheme);
  KgsLabel start = kgs_label("-tolerance %g is out of reach at t = %g", goal->tolerance,
                             (double)kgs_clock_time(goal->clock));
  if (bound.cause && bound.dt < kgs_time_left(goal->clock, goal->timing) / MOST_STEPS)
    return KGS_FAIL("%s: %s, which takes steps of %.1e or less; shorten the run, "
                    "or change what causes this",
                    start.text, bound.cause, bound.dt);
  bool rough = is_rough(trials) && fit.dt >= kgs_time_left(goal->clock, goal->timing) / MOST_STEPS;
  return KGS_FAIL(
      "%s: %s, and takes steps of %.1e or less; use a larger -tolerance, or a fixed step "
      "with -steps",
      start.text,
      rough ? "the solution is rough, or the grid too coarse for it" : "the run is too long",
      fit.dt);
}
