/* The ground states of -init_ground. */
#include "support.h"

#include "waves/ground.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  KgsStatus status;
  KgsGround ground;
  KgsInvariants invariants;
  KgsStepper stepper;
} Outcome;

static KgsGrid centred(KgsGrid grid) {
  for (int axis = 0; axis < grid.dim; axis++) grid.origin[axis] = -grid.length[axis] / 2;
  return grid;
}

/* In the smallest space that the scheme needs. The caller finishes the stepper. */
static Outcome prepare(const KgsScheme *scheme, int threads, KgsGrid grid, KgsModel model,
                       const char *V, double mass) {
  model.has_potential = V != NULL;
  Outcome outcome = {.stepper.step.model = model};
  KgsStep *step = &outcome.stepper.step;
  KgsSpaceOptions options = {.threads = threads};
  kgs_scheme_reserve(scheme, &model, grid.dim, &options);
  assert_ok(kgs_space_create(MPI_COMM_WORLD, &grid, &options, &step->space));
  assert_ok(kgs_potential_create(V, &(KgsConstants){0}, step->space, 0, &step->potential));
  assert_ok(kgs_potential_need_slopes(step->potential, step->space));
  outcome.status = kgs_ground_fill(&outcome.ground, mass, step->space, &model, step->potential);
  if (outcome.status != KGS_OK) return outcome;
  kgs_state_from_fields(step->space, &model);
  outcome.invariants = kgs_stepper_observe(&outcome.stepper).invariants;
  return outcome;
}

static void release(Outcome *outcome) {
  kgs_potential_destroy(outcome->stepper.step.potential);
  kgs_space_destroy(outcome->stepper.step.space);
}

static Outcome find(KgsGrid grid, KgsModel model, const char *V, double mass) {
  Outcome outcome = prepare(FILON2, 1, centred(grid), model, V, mass);
  release(&outcome);
  return outcome;
}

static KgsModel with_beta(KgsModel model, double beta) {
  model.beta = beta;
  return model;
}

static KgsModel gross_pitaevskii(double beta) {
  return (KgsModel){.c = INFINITY, .alpha = 0.5, .m = 1, .r = 1, .s = 1, .beta = beta};
}

#define UNIT kgs_paper_model(1, 0.5)

/* The figures are from an independent NumPy model, and hold to half of their last digit. */
TEST(in_a_harmonic_trap_energy_and_frequency_are_those_of_the_model) {
  const struct {
    KgsGrid grid;
    KgsModel model;
    double mass, energy, frequency;
  } cases[] = {{box(32, 256, 0, 0), gross_pitaevskii(31.371), 1, 3.98100419, -6.55268310},
               {box(32, 256, 0, 0), gross_pitaevskii(627.42), 1, 28.82535939, -48.02446970},
               {box(20, 96, 96, 0), gross_pitaevskii(100), 1, 3.94594419, -5.75975365},
               {box(20, 128, 0, 0), UNIT, 3, 0.29050191, 0.31683686},
               {box(16, 96, 96, 0), with_beta(UNIT, 2), 20, 44.94510375, -3.07716764}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    Outcome found = find(cases[i].grid, cases[i].model, "r^2/2", cases[i].mass);
    assert_ok(found.status);
    assert_near(found.ground.energy, cases[i].energy, 5e-9);
    assert_near(found.ground.frequency, cases[i].frequency, 5e-9);
    assert_between(found.ground.residual, 0, 2e-11);
    assert_near(found.invariants.energy, found.ground.energy, 1e-11);
    assert_near(found.invariants.mass, cases[i].mass, 1e-12);
  }
}

TEST(a_symmetric_saddle_is_left_for_the_minimum) {
  Outcome found = find(box(40, 512, 0, 0), UNIT, "0.02*x^2 + 10*cos(2*x)^2", 3);
  assert_ok(found.status);
  assert_near(found.ground.energy, 9.893, 5e-4); // the saddle has 10.145
}

/* Without a trap, the cubic equation has φ = (M/2) sech(Mx/2), and the paper's system its soliton.
 */
TEST(where_the_potential_is_flat_the_ground_state_is_the_soliton) {
  Outcome cubic = find(box(60, 512, 0, 0), gross_pitaevskii(-1), "1e6", 2);
  assert_ok(cubic.status);
  assert_near(cubic.ground.frequency, 0.5 - 1e6, 1e-9);
  assert_near(cubic.invariants.max_psi, 1, 1e-10);
  Outcome plane = find(box(32, 128, 128, 0), UNIT, NULL, 15.5015863);
  assert_ok(plane.status);
  assert_near(plane.ground.frequency, 0.5, 1e-8);
}

TEST(without_attraction_or_trap_the_ground_state_is_uniform) {
  Outcome found = find(box(5, 12, 9, 0), gross_pitaevskii(3), NULL, 50);
  assert_ok(found.status);
  assert_near(found.ground.frequency, -6, 1e-10);
  assert_near(found.invariants.max_psi, M_SQRT2, 1e-10);
}

/* The spectral Laplacian sees the walls somewhere between the points on either side of them. */
TEST(between_high_walls_the_energy_is_that_of_a_particle_in_a_box) {
  Outcome found = find(box(16, 256, 0, 0), gross_pitaevskii(0), "abs(x) > 4 ? 1e9 : 0", 1);
  assert_ok(found.status);
  assert_between(M_PI / sqrt(2 * found.ground.energy), 8, 8 + 2 / 16.0);
}

/* In 2D the cubic equation collapses above the mass 11.70 α/|β|. */
TEST(a_state_that_contracts_to_the_grid_is_refused) {
  const char *potentials[] = {"r^2/2", NULL};
  for (int i = 0; i < KGS_COUNT(potentials); i++) {
    Outcome found = find(box(12, 48, 48, 0), gross_pitaevskii(-1), potentials[i], 6.5);
    assert_int_equal(found.status, KGS_BAD_INPUT);
    assert_non_null(strstr(kgs_error_message(), "contracts to the grid"));
  }
  assert_ok(find(box(12, 64, 64, 0), gross_pitaevskii(-1), "r^2/2", 5).status);
}

static KgsModel random_model(uint64_t *seed, int trial, const KgsGrid *grid) {
  KgsModel model = {.c = trial % 2 ? INFINITY : (double)draw(seed, 1, 4),
                    .alpha = (double)draw(seed, 2, 4) / 4,
                    .m = (double)draw(seed, 0, 2),
                    .r = (double)draw(seed, 3, 5) / 4,
                    .s = trial % 3 ? 1 : 0.75,
                    .g = (double)draw(seed, 0, 2),
                    .g_gradient = (double)draw(seed, 0, 1) / 8,
                    .beta = (double)draw(seed, 0, 8) / 4};
  if (trial % 6 != 5) return model;
  model.m = model.g_gradient = 0, model.r = model.g = 1;
  kgs_isolate(&model, grid);
  return model;
}

TEST(in_any_system_a_ground_state_only_turns_its_phase) {
  uint64_t seed = 19;
  const KgsScheme *schemes[] = {FILON2, FILON4, LOBATTO7, SPLIT6, TUNED6};
  for (int trial = 0; trial < 15; trial++) {
    KgsGrid grid = centred(trial % 4 ? box(14, draw(&seed, 60, 70), 0, 0) : box(10, 40, 36, 0));
    KgsModel model = random_model(&seed, trial, &grid);
    const KgsScheme *scheme = schemes[trial % 5];
    Outcome found = prepare(scheme, 1 + trial % 2, grid, model, "r^2/2", 1.5);
    assert_ok(found.status);
    KgsPoint *due = copy_fields(found.stepper.step.space);
    for (int64_t i = 0; i < found.stepper.step.space->layout.slab.size; i++)
      due[i].psi *= kgs_cis(found.ground.frequency * 0.25);
    run(&found.stepper, scheme, 0.25, 100);
    bool is_second_order =
        scheme == FILON2 || (model.s != 1 && scheme != SPLIT6 && scheme != TUNED6);
    assert_between(max_distance(&found.stepper, due), 0, is_second_order ? 2e-5 : 1e-8);
    free(due);
    release(&found);
  }
}

TESTS(cmocka_unit_test(in_a_harmonic_trap_energy_and_frequency_are_those_of_the_model),
      cmocka_unit_test(a_symmetric_saddle_is_left_for_the_minimum),
      cmocka_unit_test(where_the_potential_is_flat_the_ground_state_is_the_soliton),
      cmocka_unit_test(without_attraction_or_trap_the_ground_state_is_uniform),
      cmocka_unit_test(between_high_walls_the_energy_is_that_of_a_particle_in_a_box),
      cmocka_unit_test(a_state_that_contracts_to_the_grid_is_refused),
      cmocka_unit_test(in_any_system_a_ground_state_only_turns_its_phase))
