#include "schemes/stepper.h"

#include "base/profile.h"

void kgs_stepper_land(KgsStepper *stepper) {
  if (stepper->step.in_flight) stepper->scheme->land(&stepper->step);
  stepper->step.in_flight = false;
}

void kgs_stepper_settle(KgsStepper *stepper) {
  kgs_stepper_land(stepper);
  if (!stepper->step.pending) return;
  stepper->scheme->close(&stepper->step);
  kgs_state_from_preview(stepper->step.space);
  stepper->step.pending = false;
}

KgsMethod kgs_stepper_method(const KgsStepper *stepper) {
  return (KgsMethod){stepper->scheme, stepper->step.exact_tau, stepper->step.filter};
}

void kgs_stepper_use(KgsStepper *stepper, KgsMethod method) {
  KgsStep *step = &stepper->step;
  if (method.scheme == stepper->scheme && method.tau == step->exact_tau &&
      method.filter == step->filter)
    return;
  kgs_stepper_settle(stepper);
  stepper->scheme = method.scheme;
  step->exact_tau = method.tau;
  step->tau = (double)method.tau;
  step->carrier = kgs_carrier(step->model.c, method.tau);
  step->filter = method.filter;
  kgs_event_begin(KGS_EVENT_SYMBOLS);
  method.scheme->tabulate(step);
  kgs_event_end(KGS_EVENT_SYMBOLS);
}

void kgs_stepper_advance(KgsStepper *stepper) {
  kgs_event_begin(KGS_EVENT_STEP);
  stepper->scheme->advance(&stepper->step);
  stepper->step.pending = stepper->scheme->close != NULL;
  stepper->step.in_flight = stepper->scheme->land != NULL;
  kgs_event_end(KGS_EVENT_STEP);
}

static void make_preview(KgsStepper *stepper) {
  kgs_stepper_land(stepper);
  if (stepper->step.pending)
    stepper->scheme->close(&stepper->step);
  else
    kgs_preview_from_state(stepper->step.space);
}

void kgs_stepper_fill_fields(KgsStepper *stepper) {
  make_preview(stepper);
  kgs_fill_fields(stepper->step.space, &stepper->step.model);
}

KgsObservation kgs_stepper_observe(KgsStepper *stepper) {
  kgs_event_begin(KGS_EVENT_DIAGNOSTICS);
  make_preview(stepper);
  KgsObservation seen = kgs_observe(stepper->step.space, &stepper->step.model);
  kgs_event_end(KGS_EVENT_DIAGNOSTICS);
  return seen;
}
