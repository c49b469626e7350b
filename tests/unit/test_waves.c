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
  kgs_scheme_reserve(FILON2, &context.model, context.grid.dim, &options);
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

TEST(the_overlap_among_three_waves_is_that_of_the_pair) {
  KgsWave third =
      compute(box(64, 256, 0, 0), UNIT, "mass=3 at=29; mass=3 at=31; mass=3 at=30").last;
  assert_near(third.overlap, 3 * (0.5 * cosh(0.5) - sinh(0.5)) / pow(sinh(0.5), 3), 1e-10);
  third = compute(box(200, 1600, 0, 0), UNIT,
                  "frequency=0.02 at=80; frequency=2 at=110; frequency=2 at=100")
              .last;
  assert_int_equal(third.neighbour, 0); // the farther one, which is wide
}

/* c, r and s are 1 and α is ½ unless they are given. */
#define WIDER(...) wider((KgsModel){__VA_ARGS__})
static KgsModel wider(KgsModel model) {
  double *defaults[] = {&model.c, &model.r, &model.s};
  for (int d = 0; d < KGS_COUNT(defaults); d++) *defaults[d] = *defaults[d] ? *defaults[d] : 1;
  model.alpha = model.alpha ? model.alpha : 0.5;
  return model;
}

TEST(cubic_and_fractional_waves_are_those_of_the_model) {
  Outcome cubic = compute(box(60, 256, 0, 0), WIDER(.m = 1, .g = 1, .beta = 0.3), "frequency=0.5");
  assert_near(cubic.invariants.mass, 4.9992660, 5e-8);
  assert_near(cubic.invariants.max_psi, 1.2707992, 5e-8);
  Outcome levy = compute(box(120, 512, 0, 0), WIDER(.m = 1, .g = 1, .s = 0.75), "frequency=0.5");
  assert_near(levy.invariants.mass, 3.0663382, 5e-8);
  assert_near(levy.invariants.max_psi, 1.1208396, 5e-8);
}

/* With z less its mean 4b/L, and so the frequency b² − 4b/L. */
static KgsPoint zakharov_soliton(double c, double b, double v, double L, double x, double t) {
  double xi = remainder(x - L / 2 - v * t, L), sech = 1 / cosh(b * xi);
  return (KgsPoint){2 * b * b * sech * sech - 4 * b / L,
                    4 * b * b * b * v * sech * sech * tanh(b * xi),
                    b * sqrt(2 * (1 - v * v / (c * c))) * sech *
                        kgs_cis(v * xi / 2 + (v * v / 4 + b * b - 4 * b / L) * t)};
}

static KgsStepper start_from_waves(KgsGrid grid, KgsModel model, const char *text, KgsWave *first) {
  KgsStepper stepper = make_stepper(grid, model, 1, false);
  KgsWaves waves = {0};
  assert_ok(kgs_waves_read(text, &(KgsDatumContext){.grid = grid, .model = model}, &waves));
  assert_ok(kgs_waves_fill(&waves, stepper.step.space, &model));
  kgs_state_from_fields(stepper.step.space, &model);
  *first = *waves.of;
  free(waves.of);
  return stepper;
}

/* After that many steps from the computed wave. */
static double distance_from_zakharov(const KgsScheme *scheme, double t, int64_t steps) {
  const double c = 2, b = 1, v = 0.8, L = 64;
  KgsGrid grid = box(L, 640, 0, 0);
  KgsWave wave;
  KgsStepper stepper = start_from_waves(
      grid, WIDER(.c = c, .alpha = 1, .g_gradient = 1),
      kgs_label("mass=%.17g velocity=%g", 4 * b * (1 - v * v / (c * c)), v).text, &wave);
  assert_near(wave.frequency, b * b - 4 * b / L, 1e-11);
  KgsPoint *due = copy_fields(stepper.step.space);
  for (int64_t i = 0; i < stepper.step.space->layout.slab.size; i++)
    due[i] = zakharov_soliton(c, b, v, L, kgs_coordinate(&grid, 0, i), t);
  run(&stepper, scheme, t, steps);
  double distance = max_distance(&stepper, due);
  free(due);
  finish(&stepper);
  return distance;
}

TEST(zakharovs_soliton_is_found_and_the_schemes_have_their_orders_on_it) {
  assert_between(distance_from_zakharov(FILON4, 1e-6, 1), 0, 1e-11);
  const struct {
    const KgsScheme *scheme;
    int64_t steps;
    double order;
  } cases[] = {
      {FILON2, 64, 2}, {FILON4, 256, 4}, {LOBATTO7, 128, 4}, {SPLIT6, 56, 6}, {TUNED6, 36, 6}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    double coarse = distance_from_zakharov(cases[i].scheme, 2, cases[i].steps);
    double fine = distance_from_zakharov(cases[i].scheme, 2, 2 * cases[i].steps);
    assert_near(log2(coarse / fine), cases[i].order, 0.15);
  }
}

/* Within t = 1 each moves by `cells` points. */
TEST(in_any_system_a_wave_keeps_its_shape_and_its_mass_finds_it_again) {
  KgsGrid line = box(48, 384, 0, 0);
  KgsModel free_space = WIDER(.c = INFINITY, .g = 1);
  kgs_isolate(&free_space, &line);
  const struct {
    KgsModel model;
    double frequency;
    int cells;
  } cases[] = {{WIDER(.c = 3, .m = 0.7, .g = 2), 1, 12},
               {WIDER(.c = INFINITY, .m = 1, .g = 1, .g_gradient = 0.2), 0.7, -20},
               {WIDER(.c = 2, .g = 1), 3, 8},
               {WIDER(.c = INFINITY, .g = 1), 3, 8},
               {free_space, 12, 5},
               {WIDER(.c = INFINITY, .m = 1, .beta = -1), 0.7, 16},
               {WIDER(.m = 1, .g = -0.5, .beta = -1), 0.7, 4},
               {WIDER(.m = 1, .g = 1, .beta = 0.8), 2, 0},
               {WIDER(.m = 1, .g = 1, .r = 2), 0.7, 10}, // faster than c
               {WIDER(.m = 1, .g = 1, .r = 0.5, .s = 0.75), 0.7, 0},
               {WIDER(.m = 1, .g = 1, .s = 2, .alpha = 0.1), 0.7, 0}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    KgsModel model = cases[i].model;
    double v = cases[i].cells / 8.0, lambda = cases[i].frequency;
    KgsWave wave, later;
    KgsStepper stepper = start_from_waves(
        line, model, kgs_label("frequency=%g at=9 velocity=%g", lambda, v).text, &wave);
    KgsStepper moved =
        start_from_waves(line, model,
                         kgs_label("mass=%.17g at=%g velocity=%g phase=%.17g", wave.mass, 9 + v, v,
                                   lambda + v * v / (4 * model.alpha))
                             .text,
                         &later);
    assert_near(later.frequency / lambda, 1, 1e-10);
    assert_between(later.estimate.frequency / lambda, 0.3, 1.5);
    KgsPoint *due = copy_fields(moved.step.space);
    run(&stepper, TUNED6, 1, 200);
    assert_between(max_distance(&stepper, due), 0, 1e-10);
    free(due);
    finish(&moved);
    finish(&stepper);
  }
}

TEST(a_wave_that_the_wider_system_lacks_is_refused_with_the_cause) {
  KgsGrid line = box(48, 256, 0, 0), plane = box(24, 64, 64, 0);
  const struct {
    KgsGrid grid;
    KgsModel model;
    const char *text, *cause;
  } cases[] = {
      {line, WIDER(.m = 1, .g = 1, .s = 0.75), "mass=3 velocity=0.1", "only for -power_psi 1"},
      {line, WIDER(.m = 1, .g = 1, .r = 0.9), "mass=3 velocity=0.1", "-power_z below 1"},
      {line, WIDER(.m = 1, .g = 1, .r = 2), "mass=3 velocity=1.5", "would radiate"},
      {line, WIDER(.g = 1, .r = 2), "mass=3 velocity=0.2", "would radiate"},
      {line, WIDER(.g_gradient = 1), "mass=3 velocity=1", "must be below c = 1"},
      {line, WIDER(.m = 1, .g = -1), "frequency=1", "nothing in this system draws"},
      {line, WIDER(.m = 1, .g = 1, .beta = 1), "frequency=1", "repels more than z attracts"},
      {line, WIDER(.m = 1, .g = 1, .beta = 0.9999), "frequency=1", "the repulsion outweighs"},
      {plane, WIDER(.c = INFINITY, .m = 2, .g = 4), "mass=5.8", "no wave has a mass below 5.8504"},
      {plane, WIDER(.c = INFINITY, .m = 1, .beta = -1), "mass=6", "give frequency="},
      {box(12, 64, 64, 0), WIDER(.c = INFINITY, .g = 4, .beta = -1), "mass=6.5",
       "contracts to the grid"},
      {box(24, 1024, 0, 0), WIDER(.c = INFINITY, .g = 1, .s = 0.4, .beta = -1), "mass=3",
       "is too large"}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    KgsDatumContext context = {.grid = cases[i].grid, .model = cases[i].model};
    assert_int_equal(compute_on(1, context, cases[i].text).status, KGS_BAD_INPUT);
    if (!strstr(kgs_error_message(), cases[i].cause)) fail_msg("%s", kgs_error_message());
  }
}

TESTS(cmocka_unit_test(mass_and_height_are_those_of_the_model),
      cmocka_unit_test(in_1d_a_wave_is_the_exact_soliton_at_any_place_speed_and_phase),
      cmocka_unit_test(a_wave_is_the_same_at_any_place_on_any_threads_and_with_its_axes_swapped),
      cmocka_unit_test(a_refusal_names_the_wave_and_the_cause),
      cmocka_unit_test(the_edge_and_the_overlap_are_measured_across_the_seam),
      cmocka_unit_test(the_overlap_among_three_waves_is_that_of_the_pair),
      cmocka_unit_test(cubic_and_fractional_waves_are_those_of_the_model),
      cmocka_unit_test(zakharovs_soliton_is_found_and_the_schemes_have_their_orders_on_it),
      cmocka_unit_test(in_any_system_a_wave_keeps_its_shape_and_its_mass_finds_it_again),
      cmocka_unit_test(a_wave_that_the_wider_system_lacks_is_refused_with_the_cause))
