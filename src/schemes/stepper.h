/* Drives a scheme on the state in a space. The caller owns the time. All of it is collective. */
#pragma once

#include "model/observe.h"
#include "schemes/scheme.h"

/* Start from {.step = {space, model}}, with a space that kgs_scheme_reserve has sized. */
typedef struct {
  const KgsScheme *scheme;
  KgsStep step;
} KgsStepper;

/* Takes this scheme and step length from now on. If either is new, that applies a pending kick and
 * tabulates the symbols. */
void kgs_stepper_use(KgsStepper *stepper, const KgsScheme *scheme, long double tau);

void kgs_stepper_advance(KgsStepper *stepper);

/* Call before reading the state's spectra. */
void kgs_stepper_land(KgsStepper *stepper);

/* Fills the four fields and measures them, without changing a bit of what follows. */
KgsInvariants kgs_stepper_observe(KgsStepper *stepper);
