/* When the step control probes, and what a probe measures. Ranks: 1 3. */
#include "support.h"

#include "stepping/control.h"

#include <stdlib.h>

static double *room_for_copy(const KgsStepper *stepper) {
  return calloc((size_t)kgs_probe_size(&stepper->step.space->layout) + 1, sizeof(double));
}

TEST(a_probe_finds_the_error_of_a_step_and_leaves_the_state_alone) {
  KgsDatumContext context = {.grid = box(2 * M_PI, 48, 45, 0), .model = {2, 0.5}};
  const KgsScheme *schemes[] = {&kgs_filon2, &kgs_filon4, &kgs_lobatto7, &kgs_split6};
  for (int s = 0; s < KGS_COUNT(schemes); s++) {
    KgsStepper exact = start_from_datum(&kgs_smooth, context),
               stepper = start_from_datum(&kgs_smooth, context);
    run(&exact, &kgs_split6, 0.05, 10);
    KgsPoint *due = copy_fields(exact.step.space);
    double *copy = room_for_copy(&stepper);
    KgsProbe probe = kgs_probe(&stepper, copy);
    double rate = kgs_error_rate(&probe, (KgsMethod){schemes[s], 0.05, true}, 2);
    assert_true(kgs_probe(&stepper, copy).shape.norm == probe.shape.norm);
    run(&stepper, schemes[s], 0.05, 1);
    double error = sobolev_distance(&stepper, due, 1) / sqrt(kgs_grid_volume(&context.grid));
    assert_between(0.05 * rate * probe.shape.norm / error, 0.5, 1.5);
    finish(&exact);
    finish(&stepper);
    free(due);
    free(copy);
  }
}

typedef struct {
  KgsStepper stepper;
  KgsControl control;
  KgsClock clock;
  double *copy;
} Run;

/* Returns the probes that it took. */
static int go_on(Run *r, int steps) {
  KgsGoal goal = {.tolerance = 1e-8, .filter = true, .longest = 1, .remaining = 100};
  int probes = 0;
  for (; steps > 0; steps--, r->clock.step++) {
    int64_t planned = r->control.next_probe;
    assert_ok(kgs_control_step(&r->control, &r->stepper, r->copy, &goal, &r->clock));
    probes += r->control.next_probe != planned;
    kgs_clock_prepare(&r->clock, &(KgsTiming){.t_end = 1e3, .dt = r->control.dt});
    kgs_stepper_use(&r->stepper, (KgsMethod){kgs_control_scheme(&r->control, NULL),
                                             kgs_clock_tau(&r->clock), true});
    kgs_stepper_advance(&r->stepper);
  }
  return probes;
}

TEST(probes_grow_rare_on_a_steady_wave_and_return_when_it_is_struck) {
  KgsDatumContext context = {.grid = box(60, 256, 0, 0), .model = {1, 0.5}, .options.mode = {2}};
  Run r = {.stepper = start_from_datum(&kgs_soliton, context)};
  r.copy = room_for_copy(&r.stepper);
  go_on(&r, 300);
  assert_in_range(go_on(&r, 256), 2, 3);
  go_on(&r, (int)(r.control.next_probe - r.clock.step) + 10);
  double steady = r.control.dt;
  kgs_stepper_land(&r.stepper);
  double *z_hat = kgs_coefficients(r.stepper.step.space, (KgsRealSpectrum){KGS_Z});
  for (int64_t i = 0; i < kgs_state_size(&r.stepper.step.space->layout); i++) z_hat[i] *= 10;
  assert_in_range(go_on(&r, 4), 1, 4);
  assert_between(r.control.dt / steady, 0.1, 0.9);
  finish(&r.stepper);
  free(r.copy);
}

TESTS(cmocka_unit_test(a_probe_finds_the_error_of_a_step_and_leaves_the_state_alone),
      cmocka_unit_test(probes_grow_rare_on_a_steady_wave_and_return_when_it_is_struck))
