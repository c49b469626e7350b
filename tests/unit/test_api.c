#include "solver/solver.h"
#include "support.h"

#include <stdlib.h>
#include <string.h>

static KgsProblem problem(void) {
  return (KgsProblem){.grid = {2, {12, 9}, {2 * M_PI, 2 * M_PI}, {0}}, .c = 2};
}

/* With ψ = 0, z = cos(x + 2y) cos(Ωt). Odd and even ranks solve it apart from each other. */
TEST(a_free_wave_is_exact_on_any_communicator) {
  MPI_Comm half;
  MPI_Comm_split(MPI_COMM_WORLD, kgs_rank(MPI_COMM_WORLD) % 2, 0, &half);
  KgsSolver *solver;
  KgsProblem p = problem();
  assert_ok(kgs_solver_create(half, &p, &solver));
  KgsSlab slab = kgs_solver_slab(solver);
  double start[12 * 9], z[12 * 9];
  for (int64_t i = 0; i < slab.size; i++) {
    int64_t j1 = i % slab.count[0], j2 = slab.start[1] + i / slab.count[0];
    start[i] = cos(2 * M_PI * ((double)j1 / 12 + 2 * (double)j2 / 9));
  }
  assert_ok(kgs_solver_set(solver, start, NULL, NULL, NULL));
  assert_ok(kgs_solver_advance(solver, 0.4, 0.1));
  assert_ok(kgs_solver_advance(solver, 0.6, 0.07));
  assert_ok(kgs_solver_get(solver, z, NULL, NULL, NULL));
  for (int64_t i = 0; i < slab.size; i++) assert_near(z[i], start[i] * cos(6), 1e-14);
  KgsInvariants invariants;
  assert_ok(kgs_solver_invariants(solver, &invariants));
  assert_near(invariants.energy, 9 * M_PI * M_PI, 1e-12);
  kgs_solver_destroy(solver);
  MPI_Comm_free(&half);
}

TEST(a_bad_problem_is_refused) {
  KgsProblem bad[] = {problem(), problem(), problem(), problem(), problem(), problem()};
  bad[0].c = 0;
  bad[1].grid.dim = 4;
  bad[2].scheme = "euler";
  bad[3].scheme = "ua2", bad[3].dispersion = 1;
  bad[4].fft_plan = "fast";
  bad[5].grid.length[1] = NAN;
  for (int b = 0; b < KGS_COUNT(bad); b++) {
    KgsSolver *solver;
    assert_int_equal(kgs_solver_create(MPI_COMM_WORLD, &bad[b], &solver), KGS_BAD_INPUT);
    assert_null(solver);
  }
}

TEST(a_fault_on_one_rank_is_known_on_all) {
  KgsSolver *solver;
  KgsProblem p = problem();
  assert_ok(kgs_solver_create(MPI_COMM_WORLD, &p, &solver));
  double z[12 * 9] = {kgs_rank(MPI_COMM_WORLD) == kgs_ranks(MPI_COMM_WORLD) / 2 ? NAN : 0};
  assert_int_equal(kgs_solver_set(solver, NULL, z, NULL, NULL), KGS_BAD_INPUT);
  assert_string_equal(kgs_error_message(), "z_t is not finite");
  assert_int_equal(kgs_solver_advance(solver, 1, 0), KGS_BAD_INPUT);
  kgs_solver_destroy(solver);
}

#define WORDS(...) ((const char *[]){__VA_ARGS__, NULL})
#define SMOOTH "-grid", "24,20", "-c", "3"

static KgsSolver *made_with(const char *const options[]) {
  KgsSolver *solver;
  assert_ok(kgs_solver_create_with(MPI_COMM_WORLD, options, &solver));
  return solver;
}

/* The largest difference in Re ψ. Destroys both. */
static double apart(KgsSolver *a, KgsSolver *b) {
  double of_a[24 * 20], of_b[24 * 20], most = 0;
  assert_ok(kgs_solver_get(a, NULL, NULL, of_a, NULL));
  assert_ok(kgs_solver_get(b, NULL, NULL, of_b, NULL));
  for (int64_t i = 0; i < kgs_solver_slab(a).size; i++) most = fmax(most, fabs(of_a[i] - of_b[i]));
  MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  kgs_solver_destroy(a);
  kgs_solver_destroy(b);
  return most;
}

static KgsSolver *exact_at_1(void) {
  KgsSolver *solver = made_with(WORDS(SMOOTH, "-scheme", "split6", "-steps", "100"));
  assert_ok(kgs_solver_solve(solver));
  return solver;
}

TEST(a_solver_grows_to_take_a_tolerance_or_another_scheme) {
  KgsSolver *solver = made_with(WORDS(SMOOTH));
  assert_ok(kgs_solver_advance(solver, 0.25, 1e-3));
  assert_ok(kgs_solver_advance_within(solver, 0.5, 1e-9, 0));
  assert_ok(kgs_solver_configure(solver, WORDS("-scheme", "ua2", "-dt", "1e-5")));
  assert_ok(kgs_solver_advance_by(solver, 1e-4));
  assert_ok(
      kgs_solver_configure(solver, WORDS("-scheme", "lobatto7", "-tolerance", "1e-9", "-dt", "1")));
  assert_ok(kgs_solver_solve(solver));
  assert_true(kgs_solver_time(solver) == 1);
  assert_between(apart(solver, exact_at_1()), 1e-16, 1e-9);
}

/* At c = 2 and α = ½, the exact soliton has the frequency 2 and the mass 24. */
TEST(a_solver_starts_from_waves_and_tells_their_figures) {
  const char *options[] = {"-define",       "m=24",      "-c",          "2",
                           "-length",       "m",         "-init_waves", "mass=m",
                           "-init_psi_abs", "2*psi_abs", NULL};
  KgsSolver *solver;
  KgsInvariants invariants;
  double frequency, mass, residual;
  assert_ok(kgs_solver_create_with(MPI_COMM_WORLD, options, &solver));
  assert_true(kgs_solver_wave(solver, 0, &frequency, &mass, &residual));
  assert_near(frequency, 2, 1e-10);
  assert_between(residual, 0, 1e-13);
  assert_ok(kgs_solver_invariants(solver, &invariants));
  assert_near(invariants.mass, 4 * mass, 1e-9);
  assert_false(kgs_solver_wave(solver, 1, &frequency, &mass, &residual));
  kgs_solver_destroy(solver);
}

TEST(options_that_are_refused_change_nothing) {
  KgsSolver *solver = made_with(WORDS(SMOOTH, "-scheme", "split6", "-steps", "100")), *none;
  assert_int_equal(kgs_solver_configure(solver, WORDS("-c", "2")), KGS_BAD_INPUT);
  assert_int_equal(kgs_solver_configure(solver, WORDS("-dt", "-1")), KGS_BAD_INPUT);
  assert_int_equal(kgs_solver_configure(solver, WORDS("-scheme", "ua1", "-tolerance", "1e-6")),
                   KGS_BAD_INPUT);
  assert_int_equal(kgs_solver_advance_within(solver, 1, NAN, 0), KGS_BAD_INPUT);
  assert_int_equal(kgs_solver_advance_by(solver, -1), KGS_BAD_INPUT);
  assert_int_equal(kgs_solver_create_with(MPI_COMM_WORLD, WORDS("-output", "a"), &none),
                   KGS_BAD_INPUT);
  assert_null(none);
  assert_ok(kgs_solver_solve(solver));
  assert_true(apart(solver, exact_at_1()) == 0);
}

static bool last_rank_tires(void *calls) {
  return ++*(int *)calls == 8 && kgs_rank(MPI_COMM_WORLD) == kgs_ranks(MPI_COMM_WORLD) - 1;
}

TEST(one_rank_interrupts_all_and_the_solver_goes_on) {
  KgsSolver *solver = made_with(WORDS(SMOOTH, "-scheme", "split6"));
  kgs_solver_interrupt_when(solver, last_rank_tires, &(int){0});
  assert_int_equal(kgs_solver_solve(solver), KGS_FAILED);
  assert_near(kgs_solver_time(solver), 0.07, 1e-15);
  assert_ok(kgs_solver_solve(solver));
  assert_between(apart(solver, exact_at_1()), 0, 1e-12);
}

TEST(a_copy_goes_on_with_the_same_bits_after_the_original_is_gone) {
  KgsSolver *solver = made_with(WORDS(SMOOTH, "-tolerance", "1e-7", "-absorb", "1")), *copies[2];
  assert_ok(kgs_solver_advance_by(solver, 0.2));
  assert_ok(kgs_solver_copy(solver, &copies[0]));
  assert_ok(kgs_solver_copy(solver, &copies[1]));
  assert_ok(kgs_solver_advance_by(solver, 0.2));
  assert_ok(kgs_solver_advance_by(copies[0], 0.2));
  assert_int_equal(kgs_solver_stepping(copies[0]).trial_steps,
                   kgs_solver_stepping(solver).trial_steps);
  assert_true(apart(solver, copies[0]) == 0);
  assert_true(kgs_solver_time(copies[1]) == 0.2);
  assert_non_null(strstr(kgs_solver_options(copies[1]), "-absorb 1,1\n"));
  kgs_solver_destroy(copies[1]);
}

/* A mark in the array that a pass fills is still there at the next reading. */
TEST(the_fields_of_one_state_take_one_pass) {
  KgsSolver *solver = made_with(WORDS(SMOOTH));
  double z[24 * 20], again[24 * 20];
  assert_ok(kgs_solver_advance(solver, 0.1, 0.05));
  assert_ok(kgs_solver_get(solver, NULL, NULL, z, NULL));
  kgs_values(kgs_solver_space(solver), kgs_field(KGS_Z))[0] = 77;
  assert_ok(kgs_solver_get(solver, z, NULL, NULL, NULL));
  assert_true(z[0] == 77);
  again[0] = NAN; // a refusal leaves the arrays spoilt, and the state whole
  assert_int_equal(kgs_solver_update(solver, again, NULL, NULL, NULL), KGS_BAD_INPUT);
  assert_ok(kgs_solver_get(solver, again, NULL, NULL, NULL));
  assert_between(fabs(again[0]), 0, 10);
  assert_true(again[1] == z[1]);
  kgs_solver_destroy(solver);
}

TEST(setting_the_time_keeps_the_state_and_counts_anew) {
  KgsSolver *solver = made_with(WORDS(SMOOTH, "-scheme", "split6"));
  assert_ok(kgs_solver_advance_by(solver, 0.25));
  assert_int_equal(kgs_solver_restart(solver, NAN), KGS_BAD_INPUT);
  assert_int_equal(kgs_solver_stepping(solver).steps, 25);
  assert_ok(kgs_solver_restart(solver, -5));
  assert_null(kgs_solver_stepping(solver).scheme);
  assert_ok(kgs_solver_advance_by(solver, 0.75));
  KgsStepping stepping = kgs_solver_stepping(solver);
  assert_true(kgs_solver_time(solver) == -4.25 && stepping.steps == 75);
  assert_near(stepping.dt, 0.01, 1e-17);
  assert_string_equal(stepping.scheme, "split6");
  assert_between(apart(solver, exact_at_1()), 0, 1e-12);
}

static void count_warning(const char *message, void *count) {
  *(int *)count += strstr(message, "-absorb_rate") == message;
}

TEST(a_listener_gets_the_warnings_of_rank_0) {
  int count = 0;
  kgs_on_warning(count_warning, &count);
  kgs_solver_destroy(made_with(WORDS(SMOOTH, "-absorb_rate", "1")));
  kgs_on_warning(NULL, NULL);
  assert_int_equal(count, kgs_rank(MPI_COMM_WORLD) == 0);
}

TESTS(cmocka_unit_test(a_copy_goes_on_with_the_same_bits_after_the_original_is_gone),
      cmocka_unit_test(the_fields_of_one_state_take_one_pass),
      cmocka_unit_test(setting_the_time_keeps_the_state_and_counts_anew),
      cmocka_unit_test(a_listener_gets_the_warnings_of_rank_0),
      cmocka_unit_test(a_solver_grows_to_take_a_tolerance_or_another_scheme),
      cmocka_unit_test(a_solver_starts_from_waves_and_tells_their_figures),
      cmocka_unit_test(options_that_are_refused_change_nothing),
      cmocka_unit_test(one_rank_interrupts_all_and_the_solver_goes_on),
      cmocka_unit_test(a_free_wave_is_exact_on_any_communicator),
      cmocka_unit_test(a_bad_problem_is_refused),
      cmocka_unit_test(a_fault_on_one_rank_is_known_on_all))
