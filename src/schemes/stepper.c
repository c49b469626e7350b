#include "schemes/stepper.h"

#include "base/profile.h"

KgsMethod kgs_stepper_method(const KgsStepper *stepper) {
  return (KgsMethod){stepper->step.scheme, stepper->step.exact_tau, stepper->step.filter};
}

static bool same(KgsMethod a, KgsMethod b) {
  return a.scheme == b.scheme && a.tau == b.tau && a.filter == b.filter;
}

/* The step, with its symbols in place. */
static const KgsStep *tabulated(KgsStepper *stepper) {
  KgsMethod method = kgs_stepper_method(stepper), *sets = stepper->tabulated;
  if (!same(sets[0], method) && kgs_space_swap_symbols(stepper->step.space)) {
    KgsMethod other = sets[1];
    sets[1] = sets[0];
    sets[0] = other;
  }
  if (same(sets[0], method)) return &stepper->step;
  kgs_event_begin(KGS_EVENT_SYMBOLS);
  method.scheme->tabulate(&stepper->step);
  sets[0] = method;
  kgs_event_end(KGS_EVENT_SYMBOLS);
  return &stepper->step;
}

void kgs_stepper_land(KgsStepper *stepper) {
  if (stepper->step.in_flight) stepper->step.scheme->land(&stepper->step);
  stepper->step.in_flight = false;
}

/* The layers act for `more` time beyond what they owe. */
static void make_preview(KgsStepper *stepper, double more) {
  KgsStep *step = &stepper->step;
  kgs_stepper_land(stepper);
  if (step->pending)
    step->scheme->close(tabulated(stepper));
  else
    kgs_preview_from_state(step->space, &step->model);
  if (stepper->unabsorbed + more != 0)
    kgs_absorb(&stepper->absorber, step->space, &step->model, stepper->unabsorbed + more);
}

static void settle_and_absorb(KgsStepper *stepper, double more) {
  KgsStep *step = &stepper->step;
  bool absorbs = stepper->unabsorbed + more != 0;
  kgs_stepper_land(stepper);
  if (!step->pending && !absorbs) return;
  make_preview(stepper, more);
  kgs_state_from_preview(step->space, &step->model);
  if (absorbs && step->space->options.dealias) kgs_trim_state(step->space, &step->model);
  step->pending = false;
  stepper->unabsorbed = 0;
}

void kgs_stepper_settle(KgsStepper *stepper) { settle_and_absorb(stepper, 0); }

void kgs_stepper_use(KgsStepper *stepper, KgsMethod method) {
  if (same(method, kgs_stepper_method(stepper))) return;
  kgs_stepper_settle(stepper);
  stepper->step.scheme = method.scheme;
  stepper->step.exact_tau = method.tau;
  stepper->step.tau = (double)method.tau;
  stepper->step.filter = method.filter;
}

void kgs_stepper_advance_freely(KgsStepper *stepper) {
  KgsStep *step = &stepper->step;
  tabulated(stepper);
  kgs_event_begin(KGS_EVENT_STEP);
  step->scheme->advance(step);
  step->pending = step->scheme->close != NULL;
  step->in_flight = step->scheme->land != NULL;
  step->t += step->exact_tau;
  kgs_event_end(KGS_EVENT_STEP);
}

/* A layer between two kicks keeps them from merging, but the halves of two steps merge. */
void kgs_stepper_advance(KgsStepper *stepper) {
  double half = stepper->absorber.along[0] ? stepper->step.tau / 2 : 0;
  if (half != 0) settle_and_absorb(stepper, half);
  kgs_stepper_advance_freely(stepper);
  stepper->unabsorbed = half;
}

void kgs_stepper_fill_fields(KgsStepper *stepper) {
  make_preview(stepper, 0);
  kgs_fill_fields(stepper->step.space, &stepper->step.model);
}

KgsObservation kgs_stepper_observe(KgsStepper *stepper) {
  KgsStep *step = &stepper->step;
  kgs_event_begin(KGS_EVENT_DIAGNOSTICS);
  make_preview(stepper, 0);
  kgs_potential_at(step->potential, (double)step->t);
  KgsObservation seen = kgs_observe(step->space, &step->model, step->potential);
  kgs_event_end(KGS_EVENT_DIAGNOSTICS);
  return seen;
}

static void copy_chunk(KgsChunk *chunk, const KgsCopy *copy, bool saving) {
  for (int a = 0; a < kgs_state_arrays(&copy->step.model); a += 2) {
    KgsComplexSpectrum f = {a};
    KgsComplexes state = kgs_at(chunk, f), saved = kgs_in_copy(chunk, copy, f);
    kgs_copy_complex(chunk, saving ? state : saved, saving ? saved : state);
  }
}

void kgs_stepper_save(KgsStepper *stepper, KgsCopy *copy) {
  kgs_stepper_land(stepper);
  copy->step = stepper->step;
  copy->unabsorbed = stepper->unabsorbed;
  KGS_SWEEP(kgs_over_modes(stepper->step.space, 0, 0), copy_chunk(chunk, copy, true));
}

void kgs_stepper_restore(KgsStepper *stepper, const KgsCopy *copy) {
  kgs_stepper_land(stepper);
  stepper->step = copy->step;
  stepper->unabsorbed = copy->unabsorbed;
  KGS_SWEEP(kgs_over_modes(stepper->step.space, 0, 0), copy_chunk(chunk, copy, false));
}
