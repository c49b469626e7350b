/* Keeps the step within a tolerance through a run, at little cost.
 *
 * Probes come every few steps at first, and further apart while their rate is steady. Between them
 * the exposure is watched, and its growth brings the next one forward. Now and then a review looks
 * at the plateau and at the other scheme. Every choice follows from the state and from this memory,
 * which a checkpoint holds. */
#pragma once

#include "stepping/clock.h"
#include "stepping/search.h"

/* A review may take as long as this many steps. */
enum { KGS_STEPS_A_REVIEW = 16 };

/* Start from {0}, and go back to that to forget. */
typedef struct {
  double tolerance; /* that the rest is for */
  int64_t splits;   /* whether split6 is in use */
  double dt, rate, ceiling;
  double hidden_rate;    /* the least that a probe can tell from round-off */
  double lengthen_below; /* the rate; lower after a longer step has failed */
  int64_t first_step, next_probe, interval;
  int64_t next_review;
  double reviewed_dt;
  double exposure; /* just after the last probe, or 0 */
} KgsControl;

/* Collective. Call before each step, which is then to have the scheme below and be no longer than
 * control->dt. `copy` has kgs_probe_size. Fails, with the state intact, if the tolerance is out of
 * reach. */
KgsStatus kgs_control_step(KgsControl *control, KgsStepper *stepper, double *copy,
                           const KgsGoal *goal, const KgsClock *clock);

/* `fixed`, or else the one that was chosen. */
const KgsScheme *kgs_control_scheme(const KgsControl *control, const KgsScheme *fixed);
