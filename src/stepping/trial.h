/* A trial looks ahead: from the present state it takes a step, and the same step in parts. Its
 * *rate* is their H¹ distance per unit of time, less round-off and plus what the filter hides from
 * both, over the field's norm after the step. Of u and ψ, the larger rate counts. Trials leave out
 * the absorbing layers.
 *
 * All of it is collective, and gives the same bits on every rank. */
#pragma once

#include "stepping/exposure.h"

/* Start from {0}. */
typedef struct {
  KgsStepper *stepper;
  KgsCopy start, end;     /* `end` is where the parts of the last trial arrived */
  KgsBand *bands;         /* room for the survey, */
  KgsExposure *exposures; /* and for these */
  KgsSurvey survey;       /* of the start */
  int64_t steps;          /* taken so far, with each part as one */
} KgsTrials;

/* Local. */
double kgs_trials_bytes(const KgsLayout *layout, const KgsModel *model, int threads);

/* Takes the memory, unless it has. */
KgsStatus kgs_trials_open(KgsTrials *trials, KgsStepper *stepper);
void kgs_trials_close(KgsTrials *trials);

/* Settles the state, surveys it, and makes it the start of the trials that follow. */
void kgs_trials_begin(KgsTrials *trials, double run_length);

typedef struct {
  double rate;
  double round_off, dealiasing; /* the rates below which each of these hides the error */
} KgsOutcome;

/* Compares `steps` steps of the method with `parts` times as many. Returns to the start.
 */
KgsOutcome kgs_trial(KgsTrials *trials, KgsMethod method, int steps, int parts);

/* Takes steps as a trial does, and settles the state. */
void kgs_take_parts(KgsStepper *stepper, KgsMethod method, int steps, int parts);
