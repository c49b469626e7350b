/* What a trial measures, and when the step control takes one. Ranks: 1 3. */
#include "support.h"

#include "stepping/control.h"
#include "stepping/lookout.h"

#include <stdlib.h>

/* The H¹ norm of u or ψ of a − b, where b may be NULL. This spoils the state. */
static double norm_of(KgsStepper *stepper, int field, const KgsPoint *a, const KgsPoint *b) {
  KgsSpace *space = stepper->step.space;
  KgsPoint *zero = calloc((size_t)space->layout.slab.size + 1, sizeof *zero);
  for (int64_t i = 0; i < space->layout.slab.size; i++) {
    KgsPoint p = a[i], q = b ? b[i] : zero[i];
    kgs_put_point(space, i,
                  field == KGS_OF_U ? (KgsPoint){p.z - q.z, p.z_t - q.z_t, 0}
                                    : (KgsPoint){0, 0, p.psi - q.psi});
  }
  double norm = sobolev_distance(stepper, zero, 1);
  free(zero);
  return norm;
}

TEST(a_trial_finds_the_error_of_a_step_and_leaves_the_state_alone) {
  KgsDatumContext context = {.grid = box(2 * M_PI, 48, 45, 0), .model = kgs_paper_model(2, 0.5)};
  const KgsScheme *schemes[] = {FILON2, FILON4, LOBATTO7, SPLIT6, TUNED6};
  for (int s = 0; s < KGS_COUNT(schemes); s++) {
    KgsStepper exact = start_from_datum(&kgs_smooth, context),
               stepper = start_from_datum(&kgs_smooth, context);
    run(&exact, SPLIT6, 0.05, 10);
    KgsPoint *due = copy_fields(exact.step.space);
    KgsTrials trials = {0};
    assert_ok(kgs_trials_open(&trials, &stepper));
    kgs_trials_begin(&trials, 1);
    KgsSurvey before = trials.survey;
    double rate = kgs_trial(&trials, (KgsMethod){schemes[s], 0.05, true}, 1, 2).rate;
    kgs_trials_begin(&trials, 1);
    for (int f = 0; f < KGS_EVOLVING; f++) assert_true(trials.survey.of[f].h1 == before.of[f].h1);
    run(&stepper, schemes[s], 0.05, 1);
    KgsPoint *found = copy_fields(stepper.step.space);
    double error = 0;
    for (int f = 0; f < KGS_EVOLVING; f++)
      error = fmax(error, norm_of(&stepper, f, found, due) / norm_of(&stepper, f, due, NULL));
    assert_between(0.05 * rate / error, 0.7, 1.1);
    free(found);
    kgs_trials_close(&trials);
    finish(&exact);
    finish(&stepper);
    free(due);
  }
}

/* A bright ψ beside a faint one: each has its own norm, so the step is the same. */
TEST(the_rate_of_a_linear_psi_does_not_depend_on_its_size) {
  double rates[2];
  for (int faint = 0; faint < 2; faint++) {
    KgsModel model = kgs_paper_model(1, 0.5);
    model.g = 0;
    KgsStepper stepper =
        start_from_datum(&kgs_smooth, (KgsDatumContext){box(2 * M_PI, 32, 30, 0), .model = model});
    for (int a = 0; a < KGS_UP_TO(KGS_PSI_HAT) && faint; a++)
      for (int64_t i = 0; i < kgs_state_size(&stepper.step.space->layout); i++)
        kgs_coefficients(stepper.step.space, (KgsRealSpectrum){a})[i] *= 0x1p-100;
    KgsTrials trials = {0};
    assert_ok(kgs_trials_open(&trials, &stepper));
    kgs_trials_begin(&trials, 1);
    rates[faint] = kgs_trial(&trials, (KgsMethod){FILON2, 0.1, true}, 1, 2).rate;
    kgs_trials_close(&trials);
    finish(&stepper);
  }
  assert_between(rates[0], 1e-6, 1e-1);
  assert_near(rates[1] / rates[0], 1, 1e-12);
}

typedef struct {
  KgsStepper stepper;
  KgsControl control;
  KgsClock clock;
  KgsTrials trials;
} Run;

/* Returns the trials that it took. */
static int go_on(Run *r, int steps) {
  KgsTiming timing = {.t_end = 1e3, .dt = 1};
  KgsGoal goal = {1e-8, kgs_candidates(NULL, true, &r->stepper.step.model), true, &r->clock,
                  &timing};
  int trials = 0;
  for (; steps > 0; steps--, r->clock.step++) {
    bool is_ahead = false;
    assert_ok(kgs_control_step(&r->control, &r->trials, &goal, &is_ahead));
    trials += is_ahead;
    kgs_clock_prepare(&r->clock, &(KgsTiming){.t_end = 1e3, .dt = r->control.dt});
    kgs_stepper_use(&r->stepper,
                    (KgsMethod){kgs_scheme(r->control.scheme), kgs_clock_tau(&r->clock), true});
    kgs_stepper_advance(&r->stepper);
  }
  return trials;
}

TEST(trials_grow_rare_on_a_steady_wave_and_return_when_it_is_struck) {
  KgsDatumContext context = {
      .grid = box(60, 256, 0, 0), .model = kgs_paper_model(1, 0.5), .options.mode = {2}};
  Run r = {.stepper = start_from_datum(&kgs_soliton, context)};
  assert_ok(kgs_trials_open(&r.trials, &r.stepper));
  go_on(&r, 300);
  assert_between(go_on(&r, 256), 2, 3);
  go_on(&r, (int)(r.control.next_trial - r.clock.step) + 10);
  double steady = r.control.dt;
  kgs_stepper_land(&r.stepper);
  double *z_hat = kgs_coefficients(r.stepper.step.space, (KgsRealSpectrum){KGS_U_HAT.array});
  for (int64_t i = 0; i < kgs_state_size(&r.stepper.step.space->layout); i++) z_hat[i] *= 10;
  assert_between(go_on(&r, 4), 1, 4);
  assert_between(r.control.dt / steady, 0.1, 0.9);
  kgs_trials_close(&r.trials);
  finish(&r.stepper);
}

/* Walks through a run of length 10 with steps of up to 1. Returns the shortest that began before
 * `until` and ended after `from`. */
static double shortest_step(const char *formula, double from, double until, int *steps) {
  KgsStepper stepper = make_stepper(box(2 * M_PI, 16, 0, 0), kgs_paper_model(1, 0.5), 1, false);
  KgsPotential *V;
  assert_ok(kgs_potential_create(formula, NULL, stepper.step.space, 0, &V));
  double shortest = INFINITY, t = 0;
  for (*steps = 0; t < 10 && *steps < 1000; ++*steps) {
    double tau = kgs_look_out(V, t, 1, 1e-6, 10).reach;
    if (t < until && t + tau > from) shortest = fmin(shortest, tau);
    t += tau;
  }
  kgs_potential_destroy(V);
  finish(&stepper);
  return shortest;
}

TEST(the_lookout_slows_down_for_a_pulse_or_a_jump_and_for_nothing_else) {
  int steps;
  assert_near(shortest_step("cos(x)*sin(t)", 0, 10, &steps), 1, 0);
  assert_between(shortest_step("cos(x)*exp(-((t-7.3)/1e-3)^2)", 7.3, 7.3, &steps), 1e-4, 4e-3);
  assert_between(steps, 11, 30);
  assert_between(shortest_step("cos(x - 5*(t>7.3))", 7.3 - 1e-12, 7.3 + 1e-12, &steps), 1e-10,
                 1e-7);
  assert_between(steps, 11, 30);
}

TESTS(cmocka_unit_test(a_trial_finds_the_error_of_a_step_and_leaves_the_state_alone),
      cmocka_unit_test(the_rate_of_a_linear_psi_does_not_depend_on_its_size),
      cmocka_unit_test(trials_grow_rare_on_a_steady_wave_and_return_when_it_is_struck),
      cmocka_unit_test(the_lookout_slows_down_for_a_pulse_or_a_jump_and_for_nothing_else))
