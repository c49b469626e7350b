#include "schemes/stepper.h"

#include "base/profile.h"

static void tabulate(const KgsScheme *scheme, const KgsStep *step) {
  kgs_event_begin(KGS_EVENT_SYMBOLS);
  const KgsSpace *space = step->space;
  KGS_ON_THREADS(space->options.threads, space->layout.symbol_size, {
    KgsEntry entry = kgs_entry(space, item);
    scheme->symbols(&entry, step);
  });
  kgs_event_end(KGS_EVENT_SYMBOLS);
}

void kgs_stepper_land(KgsStepper *stepper) {
  if (stepper->step.in_flight) stepper->scheme->land(&stepper->step);
  stepper->step.in_flight = false;
}

void kgs_stepper_use(KgsStepper *stepper, const KgsScheme *scheme, long double tau) {
  KgsStep *step = &stepper->step;
  if (scheme == stepper->scheme && tau == step->exact_tau) return;
  kgs_stepper_land(stepper);
  if (step->pending) {
    stepper->scheme->close(step);
    kgs_state_from_view(step->space);
    step->pending = false;
  }
  stepper->scheme = scheme;
  step->exact_tau = tau;
  step->tau = (double)tau;
  step->carrier = kgs_carrier(step->model.c, tau);
  step->half_carrier = kgs_carrier(step->model.c, tau / 2);
  tabulate(scheme, step);
}

void kgs_stepper_advance(KgsStepper *stepper) {
  kgs_event_begin(KGS_EVENT_STEP);
  stepper->scheme->advance(&stepper->step);
  stepper->step.pending = stepper->scheme->close != NULL;
  stepper->step.in_flight = stepper->scheme->land != NULL;
  kgs_event_end(KGS_EVENT_STEP);
}

KgsInvariants kgs_stepper_observe(KgsStepper *stepper) {
  kgs_event_begin(KGS_EVENT_DIAGNOSTICS);
  kgs_stepper_land(stepper);
  const KgsStep *step = &stepper->step;
  if (step->pending)
    stepper->scheme->close(step);
  else
    kgs_view_from_state(step->space);
  KgsInvariants invariants = kgs_observe(step->space, &step->model);
  kgs_event_end(KGS_EVENT_DIAGNOSTICS);
  return invariants;
}
