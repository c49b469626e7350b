/* Finds a long step whose error rate is within a tolerance. All of it is collective. */
#pragma once

#include "stepping/probe.h"

#define KGS_MOST_CHOSEN_STEPS 1e10

typedef struct {
  double tolerance;
  const KgsScheme *scheme; /* NULL leaves the choice between lobatto7 and split6 open */
  bool filter;
  double longest;   /* step */
  double remaining; /* time, by which a step counts as too short to be of use */
} KgsGoal;

typedef struct {
  const KgsScheme *scheme;
  double dt, rate;
  double ceiling; /* the longest step at which this scheme's probes are to be trusted */
} KgsFit;

/* Whether the grid's highest modes set the step. */
static inline bool kgs_is_rough(const KgsShape *shape) { return shape->tail > 1e-4; }

/* From a step whose rate is known: shortens it until the rate is within the tolerance, or lengthens
 * it while the rate is below a tenth. A rate above the tolerance means that it gave up. */
KgsFit kgs_adjust(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit);

/* Does so after a look at the plateau, and for the other scheme too if that could be cheaper. */
KgsFit kgs_review(const KgsProbe *probe, const KgsGoal *goal, KgsFit fit);

/* Where to begin. */
KgsFit kgs_first_guess(const KgsProbe *probe, const KgsGoal *goal);
