/* Keeps the step within a tolerance through a run, at little cost. docs/tolerance.md tells how.
 *
 * Trials come at every step at first, and further apart while their rate is steady. Between them
 * the exposures and the potential are watched, and a change brings the next one forward. Each trial
 * tries the step that the last ones suggest, and one that passes has already taken it, in two
 * halves. Now and then another scheme is tried. Every choice follows from the state and from this
 * memory, which a checkpoint holds. */
#pragma once

#include "stepping/search.h"

/* Choosing one step may take as long as this many. */
enum { KGS_STEPS_A_REVIEW = 24 };

enum { KGS_SCHEME_NAME_ROOM = 32 };

/* Start from {0}, and go back to that to forget. Whole numbers count steps. */
typedef struct {
  double tolerance; /* that the rest is for */
  int64_t first_step;

  /* The choice for the step of this number, */
  int64_t step;
  char scheme[KGS_SCHEME_NAME_ROOM];
  double dt;
  int64_t in_halves;

  /* what the last trial found, at its time and with its step, */
  double rate, t, tau;
  double allowed; /* the rate at which a trial of this dt passes */
  double level;   /* the highest of the last few rates, as they would be at this step */
  double round_off, dealiasing; /* as in KgsOutcome */
  int64_t plateau_is_low;

  /* what is planned, */
  double next_dt, too_long; /* the step to try, and one that failed lately */
  int64_t next_trial, interval;
  int64_t next_review, next_plateau, next_retry; /* the last, of the step that failed */
  double reviewed_dt;

  /* and what is watched. */
  int64_t watch_every;
  KgsBaseline baseline;
  double bend;   /* of the potential, at the last few trials */
  int64_t jumps; /* steps in a row in which it jumped */
} KgsControl;

/* Collective. Chooses the clock's next step, unless it has. Sets *is_ahead if the trials' end holds
 * the state after that step. Fails, with the state intact, if the tolerance is out of reach. */
KgsStatus kgs_control_step(KgsControl *control, KgsTrials *trials, const KgsGoal *goal,
                           bool *is_ahead);
