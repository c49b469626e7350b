/* The solitary waves of -init_waves. Ranks: 1 4. The system tests add 2 and 3. */
#include "support.h"

#include "waves/waves.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  KgsStatus status;
  KgsWave last;
  KgsInvariants invariants;
} Outcome;

static Outcome compute_on(int threads, KgsDatumContext context, const char *text) {
  KgsSpaceOptions options = {.threads = threads};
  kgs_scheme_reserve(&kgs_limit, &context.model, context.grid.dim, &options); // the smallest space
  KgsStepper stepper = {.step.model = context.model};
  assert_ok(kgs_space_create(MPI_COMM_WORLD, &context.grid, &options, &stepper.step.space));
  KgsWaves waves = {0};
  Outcome outcome = {.status = kgs_waves_read(text, &context, &waves)};
  if (outcome.status == KGS_OK)
    outcome.status = kgs_waves_fill(&waves, stepper.step.space, &context.model);
  if (outcome.status == KGS_OK) {
    outcome.last = waves.of[waves.count - 1];
    kgs_state_from_fields(stepper.step.space, &context.model);
    outcome.invariants = kgs_stepper_observe(&stepper).invariants;
  }
  free(waves.of);
  finish(&stepper);
  return outcome;
}

static Outcome compute(KgsGrid grid, KgsModel model, const char *text) {
  Outcome outcome = compute_on(1, (KgsDatumContext){.grid = grid, .model = model}, text);
  assert_ok(outcome.status);
  assert_between(outcome.last.residual, 0, 1e-13);
  return outcome;
}

#define UNIT kgs_paper_model(1, 0.5)

/* The figures are from independent NumPy models, and hold to half of their last digit. */
TEST(mass_and_height_are_those_of_the_model) {
  const struct {
    KgsGrid grid;
    const char *text;
    double mass, height, within;
  } cases[] = {
      {box(48, 192, 0, 0), "frequency=0.5", 3, 1.06066017, 5e-9},
      {box(32, 128, 128, 0), "frequency=0.5", 15.5015863, 1.69136859, 5e-9},
      {box(32, 160, 144, 0), "frequency=0.5 velocity=0.4,0.3", 14.6524682, 1.67329163, 5e-9},
      {box(24, 80, 80, 80), "frequency=0.5", 65.490355, 2.96397, 5e-6}};
  int count = KGS_COUNT(cases) - (kgs_ranks(MPI_COMM_WORLD) > 1);
  for (int i = 0; i < count; i++) {
    Outcome found = compute(cases[i].grid, UNIT, cases[i].text);
    double mass_within = 5 * pow(10, cases[i].grid.dim - 10);
    assert_near(found.last.mass, cases[i].mass, mass_within);
    assert_near(found.invariants.mass, cases[i].mass, mass_within);
    assert_near(found.invariants.max_psi, cases[i].height, cases[i].within);
    if (i != 2) assert_near(found.invariants.max_psi / found.invariants.max_z, M_SQRT2, 1e-11);
  }
}

TEST(in_1d_a_wave_is_the_exact_soliton_at_any_place_speed_and_phase) {
  uint64_t seed = 13;
  for (int trial = 0; trial < 12; trial++) {
    double c = pow(10, (double)draw(&seed, -1, 3)), alpha = (double)draw(&seed, 1, 4) / 4;
    KgsDatumContext context = {.grid = box(70 / c, draw(&seed, 600, 700), 0, 0),
                               .model = kgs_paper_model(c, alpha),
                               .options = {.mode = {draw(&seed, -3, 3)}}};
    double q[3], at = (double)draw(&seed, -999, 999) / (7 * c), phase = (double)trial;
    kgs_carrier_vector(&context, q);
    double V = 2 * alpha * q[0], kappa = c / (2 * sqrt(1 - kgs_square(V / c)));
    double frequency = 4 * alpha * kappa * kappa, mass = 12 * c * c * alpha * kappa;
    KgsLabel text =
        kgs_label("%s=%.17g at=%.17g velocity=%.17g phase=%g", trial % 2 ? "mass" : "frequency",
                  trial % 2 ? mass : frequency, at, V, phase);
    KgsStepper stepper = make_stepper(context.grid, context.model, 1 + trial % 3, false);
    KgsWaves waves = {0};
    assert_ok(kgs_waves_read(text.text, &context, &waves));
    assert_ok(kgs_waves_fill(&waves, stepper.step.space, &context.model));
    assert_near(waves.of->frequency / frequency, 1, 1e-11);
    assert_near(waves.of->mass / mass, 1, 1e-11);
    KgsPoint *due = copy_fields(stepper.step.space);
    for (int64_t i = 0; i < stepper.step.space->layout.slab.size; i++) {
      due[i] = kgs_soliton.at(&context, (double[3]){kgs_coordinate(&context.grid, 0, i) - at});
      due[i].psi *= kgs_cis(phase);
    }
    assert_near(max_distance(&stepper, due) / (c * c), 0, 1e-11);
    free(due);
    free(waves.of);
    finish(&stepper);
  }
}

TEST(a_wave_is_the_same_at_any_place_on_any_threads_and_with_its_axes_swapped) {
  KgsDatumContext contexts[] = {
      {.grid = box(36, 135, 128, 0), .model = UNIT},
      {.grid = {2, {128, 135, 1}, {36, 36, 1}, {-3, 2, 0}}, .model = UNIT}};
  const char *texts[] = {"mass=14 velocity=0.2,-0.3", "mass=14 velocity=-0.3,0.2 at=-2.9,1e6"};
  Outcome a = compute_on(1, contexts[0], texts[0]), b = compute_on(2, contexts[1], texts[1]);
  assert_ok(a.status);
  assert_ok(b.status);
  assert_near(a.last.frequency, b.last.frequency, 1e-11);
  assert_near(a.invariants.mass, 14, 1e-10);
  assert_near(a.invariants.energy, b.invariants.energy, 1e-9);
  for (int axis = 0; axis < 2; axis++)
    assert_near(a.invariants.momentum[axis], b.invariants.momentum[1 - axis], 1e-9);
}

TEST(a_refusal_names_the_wave_and_the_cause) {
  const struct {
    KgsGrid grid;
    const char *text, *cause;
  } cases[] = {
      {box(30, 64, 0, 0), "frequency=1; mass=3 velocity=-c", "entry 2, velocity: the speed 1"},
      {box(30, 64, 64, 0), "mass=9 velocity=0.8,0.7", "must be below c = 1"},
      {box(30, 64, 0, 0), "at=3", "either frequency= or mass="},
      {box(30, 64, 0, 0), "mass=3 frequency=1", "either frequency= or mass="},
      {box(30, 64, 0, 0), " ; ", "names no wave"},
      {box(30, 64, 64, 0), "mass=5.8", "no wave has a mass below 5.8504"},
      {box(30, 8, 8, 8), "mass=61", "no wave has a mass below 61.17"},
      {box(3, 32, 0, 0), "frequency=0.5", "flat across the box; the box is too small"},
      {box(2 * M_PI, 32, 0, 0), "frequency=0.5", "stalls"},
      {box(30, 32, 0, 0), "frequency=1e300", "range of numbers; the grid is too coarse"}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    Outcome outcome =
        compute_on(1, (KgsDatumContext){.grid = cases[i].grid, .model = UNIT}, cases[i].text);
    assert_int_equal(outcome.status, KGS_BAD_INPUT);
    if (!strstr(kgs_error_message(), cases[i].cause)) fail_msg("%s", kgs_error_message());
  }
}

/* In 1D, φ = (3/2√2) sech²(x/2), whose overlap with itself is 3 (a cosh a − sinh a)/sinh³ a at the
 * distance 2a. */
TEST(the_edge_and_the_overlap_are_measured_across_the_seam) {
  KgsWave pair = compute(box(60, 300, 0, 0), UNIT,
                         "frequency=0.5 at=30; frequency=0.5 at=3; frequency=0.5 at=53 phase=1")
                     .last;
  assert_int_equal(pair.neighbour, 1);
  assert_near(pair.overlap, 3 * (5 * cosh(5) - sinh(5)) / pow(sinh(5), 3), 1e-6);
  KgsWave lone = compute(box(24, 120, 0, 0), UNIT, "frequency=0.5 at=1").last;
  assert_near(lone.edge * kgs_square(cosh(6)), 2, 1e-3);
}

TESTS(cmocka_unit_test(mass_and_height_are_those_of_the_model),
      cmocka_unit_test(in_1d_a_wave_is_the_exact_soliton_at_any_place_speed_and_phase),
      cmocka_unit_test(a_wave_is_the_same_at_any_place_on_any_threads_and_with_its_axes_swapped),
      cmocka_unit_test(a_refusal_names_the_wave_and_the_cause),
      cmocka_unit_test(the_edge_and_the_overlap_are_measured_across_the_seam))
