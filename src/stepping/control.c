#include "stepping/control.h"

#include "stepping/lookout.h"

#include <stdio.h>

/* In steps. */
enum {
  LONGEST_INTERVAL = 128,
  LONGEST_UNWATCHED = 4,
  FIRST_REVIEW = 128,
  LONGEST_REVIEW = 2048,
  WORTH_A_REVIEW = 24, /* that must be left */
  MOST_JUMPS = 100
};

/* One choice, from the state in the trials' stepper. */
typedef struct {
  KgsControl *control;
  KgsTrials *trials;
  const KgsGoal *goal;
  const KgsStep *now;
  int64_t step;
} Choice;

static KgsOutlook look_out(const Choice *c, double dt) {
  const KgsGoal *goal = c->goal;
  return kgs_look_out(c->now->potential, (double)c->now->t,
                      (double)kgs_tau_for(goal->clock, goal->timing, dt), goal->tolerance,
                      kgs_run_length(goal->clock, goal->timing));
}

static bool cuts_short(const Choice *c, KgsOutlook outlook, double dt) {
  return outlook.reach < (double)kgs_tau_for(c->goal->clock, c->goal->timing, dt);
}

/* Whether the rate would pass what is allowed, if it grows as the square of an exposure. */
static bool exposure_has_grown(const Choice *c) {
  KgsControl *control = c->control;
  if (!c->now->pending) return false;
  double growth = kgs_exposure_growth(&control->baseline, c->trials->exposures);
  return growth > 1.3 &&
         growth * growth * fmax(control->rate, control->allowed / 10) > control->allowed;
}

/* Measures the exposures, if it is their turn or a trial is due anyway. */
static bool trial_is_due(const Choice *c, bool fresh) {
  const KgsControl *control = c->control;
  bool due = fresh || c->step >= control->next_trial;
  if (!due) {
    KgsOutlook outlook = look_out(c, control->dt);
    due = cuts_short(c, outlook, control->dt) ||
          outlook.bend > fmax(3 * control->bend, control->tolerance);
  }
  if (!due && (control->next_trial - c->step) % control->watch_every != 0) return false;
  kgs_measure_exposures(c->trials->stepper, c->trials->exposures);
  return due || exposure_has_grown(c) ||
         kgs_has_spread(&control->baseline, c->trials->exposures, c->now);
}

static double cost_of(const Choice *c, const KgsScheme *scheme) {
  return scheme->needs(scheme, &c->now->model, c->now->space->layout.grid.dim).cost;
}

static int order_of(const Choice *c, const KgsScheme *scheme) {
  return kgs_scheme_order(scheme, &c->now->model);
}

static int64_t next_review(const Choice *c) {
  return c->step + kgs_min(FIRST_REVIEW + 4 * (c->step - c->control->first_step), LONGEST_REVIEW);
}

/* The longest step up to dt that a trial of this scheme can be trusted with. */
static double trusted(const Choice *c, const KgsScheme *scheme, double dt) {
  KgsControl *control = c->control;
  double edge = kgs_plateau_edge(c->trials, scheme);
  dt = fmin(dt, kgs_bound(c->trials, c->goal, scheme).dt);
  if (dt > edge && c->step >= control->next_plateau) {
    control->plateau_is_low = kgs_plateau_is_low(c->trials, c->goal, scheme);
    control->next_plateau = next_review(c);
  }
  return dt > edge && !control->plateau_is_low ? kgs_on_ladder(edge) : dt;
}

/* Of the fastest change that the survey shows, apart from the carrier. */
static double frequency_of(const KgsSurvey *survey) {
  return fmax(survey->growth, fmax(survey->of[KGS_OF_PSI].h1_pace, survey->of[KGS_OF_U].h1_pace));
}

/* The factor fits the smooth datum. */
static double guess(const Choice *c, const KgsScheme *scheme) {
  double frequency = frequency_of(&c->trials->survey);
  double dt = 6 * pow(c->goal->tolerance, 1.0 / order_of(c, scheme)) / frequency;
  return fmin(kgs_on_ladder(dt), kgs_bound(c->trials, c->goal, scheme).dt);
}

static void start_afresh(const Choice *c) {
  const KgsCandidates *candidates = &c->goal->candidates;
  const KgsScheme *best = candidates->of[0];
  for (int s = 1; s < candidates->count; s++) {
    const KgsScheme *other = candidates->of[s];
    if (cost_of(c, other) / guess(c, other) < cost_of(c, best) / guess(c, best)) best = other;
  }
  *c->control = (KgsControl){.tolerance = c->goal->tolerance,
                             .first_step = c->step,
                             .next_dt = guess(c, best),
                             .next_review = c->step + 2};
  snprintf(c->control->scheme, sizeof c->control->scheme, "%s", best->name);
}

static bool review_is_due(const Choice *c, double dt) {
  const KgsControl *control = c->control;
  bool has_moved = control->reviewed_dt > 0 && fabs(log2(control->dt / control->reviewed_dt)) > 1;
  return (c->step >= control->next_review || has_moved) && dt < 1.5 * control->dt &&
         kgs_time_left(c->goal->clock, c->goal->timing) > WORTH_A_REVIEW * dt;
}

/* Tries each other scheme once, at the step that would make it clearly the cheaper. */
static bool find_cheaper(const Choice *c, KgsFit own, KgsFit *fit) {
  const KgsGoal *goal = c->goal;
  c->control->reviewed_dt = own.dt;
  c->control->next_review = next_review(c);
  for (int s = 0; s < goal->candidates.count; s++) {
    const KgsScheme *other = goal->candidates.of[s];
    double dt = kgs_on_ladder(1.25 * own.dt * cost_of(c, other) / cost_of(c, own.scheme));
    if (other == own.scheme || kgs_bound(c->trials, goal, other).dt < dt ||
        cuts_short(c, look_out(c, dt), dt) || trusted(c, other, dt) < dt)
      continue;
    *fit = kgs_try(c->trials, goal, (KgsFit){other, dt, .allowed = goal->tolerance});
    if (!kgs_passes(fit)) continue;
    c->control->reviewed_dt = dt;
    return true;
  }
  return false;
}

/* Forgets what holds for one scheme only. */
static void switch_to(KgsControl *control, const KgsScheme *scheme) {
  snprintf(control->scheme, sizeof control->scheme, "%s", scheme->name);
  control->dt = control->level = 0;
  control->interval = 1;
  control->next_retry = 0;
}

/* Within which the state hardly changes. */
static double calm_steps(const Choice *c, const KgsFit *fit) {
  return 0.5 / (fit->tau * frequency_of(&c->trials->survey));
}

/* The interval at most doubles, or quadruples while the state hardly changes within it, and ends
 * before a rising rate would reach three times what is allowed. Returns the rate that is to be
 * expected then. */
static double plan_interval(const Choice *c, const KgsFit *fit, double before) {
  KgsControl *control = c->control;
  double rate = fmax(fit->outcome.rate, fit->outcome.round_off);
  double steps = 2 * (double)control->interval;
  steps = fmax(steps, fmin(2 * steps, calm_steps(c, fit)));
  double rise = before > 0 && rate > before && rate > fit->outcome.round_off
                    ? log(rate / before) * fit->tau / ((double)c->now->t - control->t)
                    : 0;
  if (rise > 0) steps = fmin(steps, log(3 * fit->allowed / rate) / rise);
  control->interval = (int64_t)fmax(1, fmin(steps, LONGEST_INTERVAL));
  return fit->outcome.rate * exp(rise * (double)control->interval / 2);
}

/* A step changes only for a gain, and stays clear of one that has failed. */
static double plan_step(const Choice *c, const KgsFit *fit, double expected) {
  KgsControl *control = c->control;
  if (fit->allowed > control->tolerance && expected > control->tolerance) return fit->dt;
  double dt = kgs_predicted_step(fit->tau, expected, control->tolerance, order_of(c, fit->scheme));
  if (expected > control->tolerance) return kgs_on_ladder(dt);
  if (c->step < control->next_retry) dt = fmin(dt, sqrt(fit->tau * control->too_long));
  return dt > 1.12 * control->dt ? kgs_on_ladder(dt) : control->dt;
}

/* A step that is about to grow much does so at once, or at the start of the next leg if this one
 * leaves it no room. */
static void plan_trial(const Choice *c, const KgsFit *fit) {
  KgsControl *control = c->control;
  const KgsGoal *goal = c->goal;
  double room = fmin(control->next_dt, kgs_bound(c->trials, goal, fit->scheme).dt);
  if (!control->plateau_is_low && c->step < control->next_plateau)
    room = fmin(room, kgs_plateau_edge(c->trials, fit->scheme));
  double leg = kgs_leg_length(goal->timing),
         gain = leg / (double)kgs_steps_for(leg, room) / control->dt;
  if (gain > 1.5) control->interval = 1;
  control->next_trial = c->step + control->interval;
  double unwatched = fmin(2 * calm_steps(c, fit), (double)control->interval / 8);
  control->watch_every = (int64_t)fmax(1, fmin(unwatched, LONGEST_UNWATCHED));
  int64_t left = kgs_steps_left_in_leg(goal->clock, goal->timing, control->dt);
  if (gain > 1.2 && left < 8) control->next_trial = c->step + kgs_min(left, control->interval);
}

static void adopt(const Choice *c, const KgsFit *fit) {
  KgsControl *control = c->control;
  // Near a scheme's limit the rate rises with τ faster than its order says, which is no trend.
  double scale = control->level > 0 ? pow(fit->tau / control->tau, order_of(c, fit->scheme)) : 0;
  double before = control->level * scale, expected = plan_interval(c, fit, before * fmax(1, scale));
  // A leg's end may have cut the step short, and then only that much of it has passed.
  control->dt = fmin(fit->dt, fmax(kgs_on_ladder(fit->tau * exp2(1. / 8)), control->dt));
  control->rate = fit->outcome.rate;
  control->t = (double)c->now->t;
  control->tau = fit->tau;
  control->allowed = fit->allowed;
  control->round_off = fit->outcome.round_off;
  control->dealiasing = fit->outcome.dealiasing;
  double recent = fit->outcome.rate > 0 ? fmin(before, fit->allowed) / 2 : 0;
  control->level = fmax(fmax(fit->outcome.rate, fit->outcome.round_off), recent);
  control->next_dt = plan_step(c, fit, fmax(expected, recent));
  control->in_halves = fit->is_ahead && kgs_strongest_rate(&c->now->model.layers) == 0;
  control->jumps = 0;
  kgs_renew_baseline(&control->baseline, c->trials->exposures, &c->trials->survey, fit->tau,
                     control->tolerance, control->round_off);
  plan_trial(c, fit);
}

/* A step across a jump of the potential has no trial, and the one after it has. */
static KgsStatus cross_jump(const Choice *c, KgsOutlook outlook) {
  KgsControl *control = c->control;
  control->dt = outlook.reach;
  control->level = 0;
  control->interval = 0;
  control->next_trial = c->step + 1;
  if (outlook.diverges)
    return KGS_FAIL(
        "-potential is not finite just after t = %g; mend the formula, or end the run before that",
        (double)c->now->t);
  if (++control->jumps < MOST_JUMPS) return KGS_OK;
  return KGS_FAIL("-tolerance %g is out of reach at t = %g: -potential is not smooth in t on any "
                  "step; smooth it, or use a fixed step with -steps",
                  control->tolerance, (double)c->now->t);
}

/* A jump at a point that the lookout does not see shows as a rate that no shorter step lowers. */
static bool is_jump(const Choice *c, const KgsFit *fit) {
  const KgsGoal *goal = c->goal;
  return kgs_potential_names_t(c->now->potential) &&
         kgs_is_negligible(fit->outcome.rate * fit->tau, goal->tolerance,
                           kgs_run_length(goal->clock, goal->timing));
}

/* Tries the step, and shortens it until it passes. */
static KgsStatus try_own(const Choice *c, KgsFit fit) {
  KgsControl *control = c->control;
  fit = kgs_try(c->trials, c->goal, fit);
  if (!kgs_passes(&fit)) {
    if (fit.dt > control->dt) {
      control->too_long = fit.tau;
      control->next_retry =
          c->step + kgs_min(8 + 2 * (c->step - control->first_step), LONGEST_INTERVAL);
    }
    control->interval /= 2;
    fit = kgs_shorten(c->trials, c->goal, fit, control->dt);
    if (!kgs_passes(&fit) && is_jump(c, &fit)) return cross_jump(c, (KgsOutlook){.reach = fit.tau});
    bool may_near_jump = kgs_potential_names_t(c->now->potential); // in a few very short steps
    if (!kgs_passes(&fit) || (fit.dt < kgs_shortest_step(c->trials, c->goal) && !may_near_jump))
      return kgs_give_up(c->trials, c->goal, fit);
  }
  adopt(c, &fit);
  return KGS_OK;
}

/* One step up to a pulse or a jump of the potential. If it passes, the next is as planned. */
static KgsStatus try_cut_short(const Choice *c, KgsFit fit, double reach) {
  KgsControl *control = c->control;
  double planned = fit.dt;
  fit.dt = reach;
  KGS_TRY(try_own(c, fit));
  if (control->tau == (double)kgs_tau_for(c->goal->clock, c->goal->timing, reach))
    control->next_dt = planned;
  control->next_trial = c->step + 1;
  control->round_off = 0; // one short step hides next to nothing
  return KGS_OK;
}

static KgsStatus choose_by_trial(const Choice *c, bool fresh) {
  KgsControl *control = c->control;
  const KgsGoal *goal = c->goal;
  kgs_trials_begin(c->trials, kgs_run_length(goal->clock, goal->timing));
  if (fresh) start_afresh(c);
  KgsFit own = {kgs_scheme(control->scheme), .allowed = goal->tolerance}, other;
  double shortest = kgs_shortest_step(c->trials, goal);
  own.dt = trusted(c, own.scheme, fmax(control->next_dt, shortest));
  if (own.dt < shortest) return kgs_give_up(c->trials, goal, own);

  KgsOutlook outlook = look_out(c, own.dt);
  if (outlook.jumps) return cross_jump(c, outlook);
  control->bend = fmax(outlook.bend, control->bend / 2);
  if (cuts_short(c, outlook, own.dt)) return try_cut_short(c, own, outlook.reach);

  bool reviews = review_is_due(c, own.dt);
  if (reviews && find_cheaper(c, own, &other)) {
    switch_to(control, other.scheme);
    adopt(c, &other);
    return KGS_OK;
  }
  if (!reviews && own.dt <= control->dt) own.allowed = control->allowed;
  return try_own(c, own);
}

KgsStatus kgs_control_step(KgsControl *control, KgsTrials *trials, const KgsGoal *goal,
                           bool *is_ahead) {
  Choice c = {control, trials, goal, &trials->stepper->step, goal->clock->step};
  bool fresh = control->tolerance != goal->tolerance ||
               !kgs_is_candidate(&goal->candidates, kgs_scheme(control->scheme));
  if (!fresh && control->step == c.step) return KGS_OK;
  control->in_halves = false;
  KgsStatus status = KGS_OK;
  if (trial_is_due(&c, fresh)) status = choose_by_trial(&c, fresh);
  control->step = c.step;
  if (status != KGS_OK) *control = (KgsControl){0};
  *is_ahead = control->in_halves;
  return status;
}
