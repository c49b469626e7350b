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

/* Local. The exposed share of what a field's bands hold beyond four times the `usual`. In free
 * flight no band changes, so this shows the first touch of a wave and a well, or of two waves, long
 * before the exposed share of the whole field moves. */
double kgs_new_exposure(const KgsStep *step, const KgsExposure *now,
                        const double usual[KGS_WIDE_BANDS]);
