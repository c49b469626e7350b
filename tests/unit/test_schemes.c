/* What holds for single steps, on any number of ranks. */
#include "support.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define EACH_SCHEME(scheme)                                                                        \
  for (int index = 0; kgs_scheme_name(index) && ((scheme) = kgs_scheme(kgs_scheme_name(index)));   \
       index++)

/* The name says how the file was made: [filtered_ or damped_]SCHEME[_dispersion1].h5 */
static void check_reference(const char *folder, const char *name) {
  KgsStepper due = read_snapshot(kgs_label("reference/%s/%s", folder, name).text);
  KgsStepper stepper = read_snapshot(kgs_label("reference/%s/start.h5", folder).text);
  size_t filtered = kgs_starts_with(name, "filtered_"), damped = kgs_starts_with(name, "damped_");
  const char *scheme = name + filtered + damped;
  stepper.step.model.alpha = due.step.model.alpha;
  if (damped) stepper.step.model.nu = 0.2, stepper.step.model.gamma = 1.5;
  kgs_state_from_fields(stepper.step.space, &stepper.step.model);
  run_with(&stepper, kgs_scheme(kgs_label("%.*s", (int)strcspn(scheme, "_."), scheme).text),
           filtered || damped, filtered ? 3 : 0.5, 3);
  KgsPoint *fields = copy_fields(due.step.space);
  check_between(max_distance(&stepper, fields), 0, due.step.model.c == 1e4 ? 2e-11 : 1e-12, name,
                folder, 0);
  free(fields);
  finish(&due);
  finish(&stepper);
}

TEST(three_steps_match_every_file_of_the_reference_model) {
  glob_t files;
  glob(KGS_TEST_DATA "/reference/steps_*/*.h5", 0, NULL, &files);
  assert_int_equal(files.gl_pathc, 68);
  for (size_t f = 0; f < files.gl_pathc; f++) {
    char *slash = strrchr(files.gl_pathv[f], '/');
    *slash = '\0';
    if (strcmp(slash + 1, "start.h5") != 0)
      check_reference(strrchr(files.gl_pathv[f], '/') + 1, slash + 1);
  }
  globfree(&files);
}

static KgsStepper rough_start(KgsGrid grid, double c, int threads, bool dealias) {
  KgsDatumContext context = {grid, kgs_paper_model(c, 0.5), .options = {1, 5, {0}}};
  KgsStepper stepper = make_stepper(context.grid, context.model, threads, dealias);
  kgs_datum_fill(&kgs_rough, stepper.step.space, &context);
  kgs_state_from_fields(stepper.step.space, &context.model);
  return stepper;
}

static double distance_between(KgsStepper *a, KgsStepper *b) {
  KgsPoint *fields = copy_fields(b->step.space);
  double distance = max_distance(a, fields);
  free(fields);
  finish(a);
  finish(b);
  return distance;
}

TEST(observing_changes_no_bit) {
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) {
    KgsStepper watched = rough_start(box(5, 12, 9, 7), 3, 1, false);
    KgsStepper alone = rough_start(box(5, 12, 9, 7), 3, 1, false);
    for (int step = 0; step < 4; step++) run(&watched, scheme, 0.125, 1);
    run(&alone, scheme, 0.5, 4);
    assert_true(distance_between(&watched, &alone) == 0);
  }
}

TEST(merged_kicks_equal_separate_ones) {
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) {
    if (!scheme->close) continue;
    KgsStepper merged = rough_start(box(5, 12, 9, 0), 3, 1, false);
    KgsStepper separate = rough_start(box(5, 12, 9, 0), 3, 1, false);
    run(&merged, scheme, 0.5, 4);
    for (int step = 0; step < 4; step++) {
      kgs_stepper_settle(&separate);
      run(&separate, scheme, 0.125, 1);
    }
    assert_near(distance_between(&merged, &separate), 0, 1e-14);
  }
}

TEST(threads_change_only_the_rounding) {
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) {
    KgsStepper one = rough_start(box(5, 30, 21, 14), 3, 1, false);
    KgsStepper three = rough_start(box(5, 30, 21, 14), 3, 3, false);
    assert_near(run(&one, scheme, 0.2, 2).energy / run(&three, scheme, 0.2, 2).energy, 1, 1e-14);
    assert_near(distance_between(&one, &three), 0, 1e-14);
  }
}

TEST(threads_repeat_their_own_bits) {
  for (int trial = 0; trial < 10; trial++) {
    KgsDatumContext context = {.grid = box(5, 20, 18, 3), .model = kgs_paper_model(3, 0.5)};
    KgsStepper runs[2];
    for (int r = 0; r < 2; r++) {
      runs[r] = make_stepper(context.grid, context.model, 4, false);
      kgs_datum_fill(&kgs_smooth, runs[r].step.space, &context);
      kgs_state_from_fields(runs[r].step.space, &context.model);
    }
    size_t bytes = (size_t)runs[0].step.space->layout.array_size * sizeof(double);
    for (int a = 0; a < KGS_STATE_END; a++)
      assert_memory_equal(runs[0].step.space->arrays[a], runs[1].step.space->arrays[a], bytes);
    for (int r = 0; r < 2; r++) finish(&runs[r]);
  }
}

TEST(splitting_schemes_keep_the_mass_on_any_grid_at_any_c) {
  const KgsScheme *scheme;
  uint64_t seed = 4;
  for (int trial = 0; trial < 8; trial++) {
    EACH_SCHEME (scheme) {
      if (!(scheme->traits & KGS_KEEPS_MASS)) continue;
      KgsGrid grid = random_grid(&seed, 12);
      KgsStepper stepper = rough_start(grid, pow(10, (double)draw(&seed, -3, 8)), 1, false);
      bool many_kicks = scheme->needs(scheme, &stepper.step.model, 1).cost > 15; // each rounds
      assert_near(run(&stepper, scheme, 0.5, 5).mass, 1, many_kicks ? 5e-14 : 1e-14);
      finish(&stepper);
    }
  }
}

static double error_in(const KgsScheme *scheme, double s, int64_t steps) {
  KgsDatumContext context = {.grid = box(2 * M_PI, 32, 0, 0), .model = kgs_paper_model(3, 0.5)};
  context.model.s = s;
  KgsStepper stepper = start_from_datum(&kgs_smooth, context);
  KgsStepper halved = start_from_datum(&kgs_smooth, context);
  run(&stepper, scheme, 2, steps);
  run(&halved, scheme, 2, 2 * steps);
  return distance_between(&stepper, &halved);
}

/* The step control goes by what a scheme states. */
TEST(every_scheme_for_a_tolerance_has_at_least_the_orders_that_it_states) {
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) {
    if (!(scheme->traits & KGS_FILTERS)) continue;
    assert_true(scheme->nu0 > 0 && scheme->fractional_order > 0);
    int64_t steps = scheme->order < 6 ? 64 : 20;
    assert_between(log2(error_in(scheme, 1, steps) / error_in(scheme, 1, 2 * steps)),
                   scheme->order - 0.3, INFINITY);
    assert_between(log2(error_in(scheme, 0.75, steps) / error_in(scheme, 0.75, 2 * steps)),
                   scheme->fractional_order - 0.3, INFINITY);
  }
}

static void assert_outer_modes_vanish(KgsChunk *chunk, bool *inner_survive) {
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  for (int64_t i = 0; i < chunk->size; i++) {
    bool zero = kgs_get(u, i) == 0 && kgs_get(psi, i) == 0;
    assert_true(zero || outer[i] == 0);
    *inner_survive |= !zero;
  }
}

TEST(dealiasing_keeps_the_top_third_empty) {
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) {
    KgsStepper stepper = rough_start(box(5, 12, 10, 9), 2, 1, true);
    assert_near(kgs_stepper_observe(&stepper).invariants.tail, 0, 1e-15);
    run(&stepper, scheme, 0.3, 3);
    bool survive = false;
    KGS_SWEEP(kgs_over_modes(stepper.step.space, 0, 0), assert_outer_modes_vanish(chunk, &survive));
    assert_true(survive || kgs_rank(MPI_COMM_WORLD) > 0);
    finish(&stepper);
  }
}

TEST(a_step_back_undoes_a_step_up_to_its_sixth_power) {
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) {
    if (!(scheme->traits & KGS_FILTERS)) continue;
    KgsDatumContext context = {.grid = box(2 * M_PI, 24, 20, 0), .model = kgs_paper_model(3, 0.5)};
    KgsStepper there = start_from_datum(&kgs_smooth, context);
    KgsStepper here = start_from_datum(&kgs_smooth, context);
    kgs_stepper_observe(&here);
    run(&there, scheme, 0.02, 1);
    run(&there, scheme, -0.02, 1);
    assert_near(distance_between(&there, &here), 0, pow(0.02, 6));
  }
}

/* The linker sends kgs's own allocations through these. */
static int allocations;
// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_realloc(void *block, size_t bytes);
void *__real_malloc(size_t bytes);
int __real_posix_memalign(void **block, size_t alignment, size_t bytes);
void *__wrap_realloc(void *block, size_t bytes) {
  return allocations++, __real_realloc(block, bytes);
}
void *__wrap_malloc(size_t bytes) { return allocations++, __real_malloc(bytes); }
int __wrap_posix_memalign(void **block, size_t alignment, size_t bytes) {
  return allocations++, __real_posix_memalign(block, alignment, bytes);
}
// NOLINTEND(bugprone-reserved-identifier)

TEST(a_step_allocates_nothing) {
  allocations = 0;
  KgsStepper stepper = rough_start(box(5, 12, 10, 9), 2, 1, false);
  int at_start = allocations;
  assert_true(at_start > 0);
  const KgsScheme *scheme;
  EACH_SCHEME (scheme) run(&stepper, scheme, 0.2, 2);
  assert_int_equal(allocations, at_start);
  finish(&stepper);
}

TESTS(cmocka_unit_test(three_steps_match_every_file_of_the_reference_model),
      cmocka_unit_test(observing_changes_no_bit),
      cmocka_unit_test(merged_kicks_equal_separate_ones),
      cmocka_unit_test(threads_change_only_the_rounding),
      cmocka_unit_test(threads_repeat_their_own_bits),
      cmocka_unit_test(splitting_schemes_keep_the_mass_on_any_grid_at_any_c),
      cmocka_unit_test(every_scheme_for_a_tolerance_has_at_least_the_orders_that_it_states),
      cmocka_unit_test(dealiasing_keeps_the_top_third_empty),
      cmocka_unit_test(a_step_back_undoes_a_step_up_to_its_sixth_power),
      cmocka_unit_test(a_step_allocates_nothing))
