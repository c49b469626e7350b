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

TESTS(cmocka_unit_test(a_free_wave_is_exact_on_any_communicator),
      cmocka_unit_test(a_bad_problem_is_refused),
      cmocka_unit_test(a_fault_on_one_rank_is_known_on_all))
