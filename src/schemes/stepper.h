/* Drives a scheme on the state in a space, between two halves of the absorbing layers' work. All of
 * it is collective. docs/architecture.md draws the life of a step. */
#pragma once

#include "model/layers.h"
#include "model/observe.h"
#include "schemes/catalogue.h"

/* How steps are taken. */
typedef struct {
  const KgsScheme *scheme;
  long double tau; /* may be negative */
  bool filter;
} KgsMethod;

/* Start from {.step = {space, model}}, with a space that kgs_scheme_reserve has sized. */
typedef struct {
  KgsStep step;
  KgsMethod tabulated[2]; /* whose symbols are in the space's two sets; they are made when needed */
  KgsAbsorber absorber;   /* open it if the model has layers */
  double unabsorbed;      /* the time for which they have yet to act, after the pending kick */
} KgsStepper;

/* Takes this method from now on. If it is new, that settles the state. */
void kgs_stepper_use(KgsStepper *stepper, KgsMethod method);

/* The method in use. Its scheme is NULL before the first. Local. */
KgsMethod kgs_stepper_method(const KgsStepper *stepper);

void kgs_stepper_advance(KgsStepper *stepper);

/* Likewise from a settled state or another such step, but as if there were no layers. */
void kgs_stepper_advance_freely(KgsStepper *stepper);

/* Call before reading the state's spectra. */
void kgs_stepper_land(KgsStepper *stepper);

/* Lands, and applies all that is pending, so that the spectra are those of u and ψ. */
void kgs_stepper_settle(KgsStepper *stepper);

/* Fills the four fields, without changing a bit of what follows. */
void kgs_stepper_fill_fields(KgsStepper *stepper);

/* Likewise, and measures them. */
KgsObservation kgs_stepper_observe(KgsStepper *stepper);

/* A state to return to. `arrays` is the caller's, and has kgs_copy_size doubles. */
typedef struct {
  double *arrays;
  KgsStep step;
  double unabsorbed;
} KgsCopy;

/* Local. */
static inline int64_t kgs_copy_size(const KgsLayout *layout, const KgsModel *model) {
  return kgs_state_arrays(model) * kgs_state_size(layout);
}

/* Neither of these changes a bit of the state, and the second leaves the fields alone too. */
void kgs_stepper_save(KgsStepper *stepper, KgsCopy *copy);
void kgs_stepper_restore(KgsStepper *stepper, const KgsCopy *copy);

/* For kernels over modes: the chunk's part of a spectrum of the state, in the copy. */
static inline KgsComplexes kgs_in_copy(const KgsChunk *chunk, const KgsCopy *copy,
                                       KgsComplexSpectrum f) {
  int64_t size = kgs_state_size(&chunk->space->layout);
  double *re = copy->arrays + f.array * size + chunk->in_array;
  return (KgsComplexes){re, re + size};
}
