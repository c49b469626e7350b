/* Signs that the error of a step has grown since the last trial. They take no transform, so they
 * can be read at every step. A mode is *exposed* to the step in use by min(1, τ · pace/3π)⁶. */
#pragma once

#include "stepping/survey.h"

/* Each is two of the survey's bands, and the last holds all that is below. */
enum { KGS_WIDE_BANDS = 64 };

/* Shares of one field's H¹ norm. */
typedef struct {
  double exposed;
  double bands[KGS_WIDE_BANDS];
} KgsExposure;

/* Collective, with the same bits on every rank. `room` has KGS_EVOLVING for each thread, and the
 * first of them get the result. */
void kgs_measure_exposures(KgsStepper *stepper, KgsExposure *room);

/* What exposures are compared with. Start from {0}. The rest is local, and takes one for each
 * field. */
typedef struct {
  double first[KGS_EVOLVING], last[KGS_EVOLVING];   /* exposed shares since the last trial */
  double usual_bands[KGS_EVOLVING][KGS_WIDE_BANDS]; /* the largest at the last few trials */
  double least, least_spread;                       /* below which the two signs mean nothing */
} KgsBaseline;

/* Call after a trial of the step τ, which has this tolerance and hides this rate by round-off. */
void kgs_renew_baseline(KgsBaseline *baseline, const KgsExposure *now, const KgsSurvey *survey,
                        double tau, double tolerance, double round_off);

/* Call only with a kick pending, since a settled state has other exposures. The
 * largest factor by which an exposed share has grown since the trial, or will have after one more
 * such step. */
double kgs_exposure_growth(KgsBaseline *baseline, const KgsExposure *now);

/* Whether exposed bands hold over four times what is usual. In free flight no band changes, so this
 * shows the first touch of a wave and a well, or of two waves, long before a whole field's share
 * moves. */
bool kgs_has_spread(const KgsBaseline *baseline, const KgsExposure *now, const KgsStep *step);
