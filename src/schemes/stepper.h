/* Drives a scheme on the state in a space. The caller owns the time. All of it is collective. */
#pragma once

#include "model/observe.h"
#include "schemes/scheme.h"

/* How steps are taken. */
typedef struct {
  const KgsScheme *scheme;
  long double tau; /* may be negative */
  bool filter;
} KgsMethod;

/* Start from {.step = {space, model}}, with a space that kgs_scheme_reserve has sized. */
typedef struct {
  const KgsScheme *scheme;
  KgsStep step;
} KgsStepper;

/* Takes this method from now on. If it is new, that settles the state and tabulates the symbols. */
void kgs_stepper_use(KgsStepper *stepper, KgsMethod method);

/* The method in use. Its scheme is NULL before the first. Local. */
KgsMethod kgs_stepper_method(const KgsStepper *stepper);

void kgs_stepper_advance(KgsStepper *stepper);

/* Call before reading the state's spectra. */
void kgs_stepper_land(KgsStepper *stepper);

/* Lands, and applies a pending kick, so that the spectra are those of u and ψ. */
void kgs_stepper_settle(KgsStepper *stepper);

/* Fills the four fields, without changing a bit of what follows. */
void kgs_stepper_fill_fields(KgsStepper *stepper);

/* Likewise, and measures them. */
KgsObservation kgs_stepper_observe(KgsStepper *stepper);
