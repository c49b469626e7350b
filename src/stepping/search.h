/* Finds a step whose trial passes, starting from one that is likely to. */
#pragma once

#include "stepping/clock.h"
#include "stepping/trial.h"

typedef struct {
  double tolerance;
  KgsCandidates candidates;
  bool filter;
  const KgsClock *clock;
  const KgsTiming *timing; /* whose dt bounds the step */
} KgsGoal;

/* A step that is proposed, or has been tried. */
typedef struct {
  const KgsScheme *scheme;
  double dt;  /* the longest step, for the clock to cut its leg by */
  double tau; /* what that comes to */
  KgsOutcome outcome;
  double allowed; /* the rate at which it passes: the tolerance, unless its errors do not add up */
  bool is_ahead;  /* the trials' end holds its two halves */
} KgsFit;

static inline bool kgs_passes(const KgsFit *fit) { return fit->outcome.rate <= fit->allowed; }

/* Local. Eight steps to the octave, so that round-off rarely changes a choice.
 */
static inline double kgs_on_ladder(double dt) { return exp2(floor(8 * log2(dt) + 1e-6) / 8); }

/* Local. The step at which a rate seen at τ would leave a margin, if the scheme keeps its order. */
double kgs_predicted_step(double tau, double rate, double allowed, int order);

/* Local. The longest step that the state's survey leaves to a scheme, and why. */
typedef struct {
  double dt;
  const char *cause;
} KgsBound;

KgsBound kgs_bound(const KgsTrials *trials, const KgsGoal *goal, const KgsScheme *scheme);

/* Local. A step that is too short to be of use. */
double kgs_shortest_step(const KgsTrials *trials, const KgsGoal *goal);

/* The rest is collective, and follows kgs_trials_begin. This tries the fit's scheme and dt. */
KgsFit kgs_try(KgsTrials *trials, const KgsGoal *goal, KgsFit fit);

/* Shortens a step that has failed until it passes, or until it is too short. It first goes back to
 * `passed`, if that is a shorter step that passed before. */
KgsFit kgs_shorten(KgsTrials *trials, const KgsGoal *goal, KgsFit fit, double passed);

/* On a scheme's plateau a step and its halves have the same error, which no trial can see. This
 * tells whether that error is within the tolerance, from a step at its edge and its quarters. */
bool kgs_plateau_is_low(KgsTrials *trials, const KgsGoal *goal, const KgsScheme *scheme);

/* Local. The step at which the plateau begins, which may be infinite. */
double kgs_plateau_edge(const KgsTrials *trials, const KgsScheme *scheme);

/* Local. Leaves the message for a fit that is out of reach. */
KgsStatus kgs_give_up(const KgsTrials *trials, const KgsGoal *goal, KgsFit fit);
