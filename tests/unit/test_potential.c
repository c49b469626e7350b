/* Ranks: 1 3. */
#include "support.h"

#include "base/memory.h"
#include "formulas/expression.h"
#include "formulas/separation.h"
#include "model/potential.h"

#include <string.h>

static KgsSpace *space_on(MPI_Comm comm, KgsGrid grid, int threads) {
  KgsSpace *space;
  assert_ok(kgs_grid_check(&grid));
  assert_ok(
      kgs_space_create(comm, &grid, &(KgsSpaceOptions){.arrays = 1, .threads = threads}, &space));
  return space;
}

static void add_chunk(KgsChunk *chunk, const KgsPotential *potential, int axis, double *values) {
  if (axis < 0)
    kgs_add_potential(chunk, potential, -2, values + chunk->in_array);
  else
    kgs_add_potential_slope(chunk, potential, axis, -2, values + chunk->in_array);
}

/* V, or its slope along an axis from 0 on, at the slab's points. The caller frees it. */
static double *values_of(KgsSpace *space, KgsPotential *potential, int axis, double t) {
  double *values;
  assert_ok(kgs_alloc_doubles(space->layout.slab.size, &values));
  kgs_potential_at(potential, t);
  KGS_SWEEP(kgs_over_points(space, 0, 0), add_chunk(chunk, potential, axis, values));
  for (int64_t i = 0; i < space->layout.slab.size; i++) values[i] /= -2;
  return values;
}

static void append_one_of(KgsText *text, uint64_t *seed, const char *const *words, int count) {
  kgs_append(text, "%s", words[draw(seed, 0, count - 1)]);
}

/* Operands and operators follow each other with few brackets, so that precedence matters. */
static void append_formula(KgsText *text, uint64_t *seed, int depth) { // NOLINT(misc-no-recursion)
  static const char *const leaves[] = {"x",    "X2",     "r",  "t",        "t",    "sin(t)", "2",
                                       "1e-1", "2.5E+0", ".5", "noise(1)", "rate", "t2e",    "pi"};
  static const char *const operators[] = {"+", " - ", "*", " * ", "\u00d7", "-", "+", "*"};
  static const char *const openings[] = {"(", "(", "(", "sin(", "cos (", "exp(", "tanh(", "max(1,"};
  for (int64_t left = draw(seed, 1, 3); left > 0; left--) {
    if (draw(seed, 0, 5) == 0) kgs_append(text, "-");
    if (depth == 0 || draw(seed, 0, 2) > 0) {
      append_one_of(text, seed, leaves, KGS_COUNT(leaves));
    } else {
      append_one_of(text, seed, openings, KGS_COUNT(openings));
      append_formula(text, seed, depth - 1);
      kgs_append(text, ")");
    }
    static const char *const endings[] = {"^2",     "**2",  "/(2+t^2)",       "/-(t+3)^2",
                                          "/(1+r)", "^2^1", "/((1+r)*(3+t))", "/(3+r+t)",
                                          "*2^-t"};
    if (draw(seed, 0, 3) == 0) append_one_of(text, seed, endings, KGS_COUNT(endings));
    if (left > 1) append_one_of(text, seed, operators, KGS_COUNT(operators));
  }
  static const char *const choices[] = {
      " > 0.33 ? t*x : ", "<0.33?t<1?x:y*t:", " > 0.33 || t < 0+"};
  if (depth > 0 && draw(seed, 0, 7) == 0) {
    append_one_of(text, seed, choices, KGS_COUNT(choices));
    append_formula(text, seed, depth - 1);
  }
}

static double directly(KgsExpression *e, KgsSite site, int axis, double h) {
  if (axis < 0) return kgs_evaluate(e, &site);
  double sum = 0, x = site.x[axis];
  for (int n = -2; n <= 2; n++) {
    site.x[axis] = x + n * h;
    sum += (double[]){1, -8, 0, 8, -1}[n + 2] * kgs_evaluate(e, &site);
  }
  return sum / (12 * h);
}

TEST(tables_give_what_the_formula_gives_on_a_seeded_family) {
  KgsGrid grid = {2, {5, 4}, {1.5, 1}, {-0.71, -0.43}};
  KgsSpace *space = space_on(MPI_COMM_WORLD, grid, 1);
  KgsConstants constants;
  assert_ok(kgs_define("rate=0.7; t2e=-0.4", &constants));
  int separated = 0, with_rest = 0;
  for (uint64_t seed = 1, member = 0; member < 600; member++) {
    KgsText text = {0};
    append_formula(&text, &seed, 2);
    KgsExpression *e;
    KgsPotential *potential;
    if (kgs_expression_create(text.data, 2, &constants, &e) == KGS_OK) {
      assert_ok(kgs_potential_create(text.data, &constants, space, 0, &potential));
      assert_ok(kgs_potential_need_slopes(potential, space));
      for (int axis = -1; axis < 2; axis++) {
        double t = (double)draw(&seed, 0, 150) / 101, *found = values_of(space, potential, axis, t);
        for (int64_t i = 0; i < space->layout.slab.size; i++) {
          KgsSite site = kgs_site(&space->layout.grid, &space->layout.slab, i, t);
          double due = directly(e, site, axis, axis == 0 ? 1.5 / 20 : 1. / 16);
          double within = 1e-11 * (1 + fabs(due) + fabs(kgs_evaluate(e, &site)));
          check_between(found[i], due - within, due + within, text.data, __FILE__, __LINE__);
        }
        free(found);
      }
      KgsSeparation parts = kgs_separate(text.data);
      separated += parts.names_t && parts.names_x && !parts.rest;
      with_rest += parts.rest && parts.count > 0;
      kgs_separation_clear(&parts);
      kgs_potential_destroy(potential);
    }
    kgs_expression_destroy(e);
    free(text.data);
  }
  assert_true(separated > 100 && with_rest > 20);
  kgs_space_destroy(space);
}

TEST(common_potentials_need_no_rest_and_few_tables) {
  const struct {
    const char *text;
    int tables;
  } cases[] = {{"3", 0},
               {"sin(t)", 0},
               {"r^2/2 + 10*cos(2*x)^2", 1},
               {"r^2/2*(1+0.1*sin(t))", 1},
               {"x*t + y*t - t", 1},
               {"r^2/2 + 5*exp(-r^2 - (t-8)^2/0.01)", 2},
               {"((x - sin(t))^2 + y^2)/2", 2},
               {"cos(2*x - 3*t)", 2},
               {"t < 1 ? r^2 : 0", 1},
               {"x == 0 ? t : t*sin(x)/x", 1}};
  KgsGrid grid = box(1, 8, 8, 0);
  assert_ok(kgs_grid_check(&grid));
  KgsLayout layout = kgs_layout(&grid, 1, 0, 1);
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    KgsSeparation parts = kgs_separate(cases[i].text);
    assert_null(parts.rest);
    kgs_separation_clear(&parts);
    double tables = kgs_potential_bytes(cases[i].text, NULL, &layout, false) / (64 * 8);
    check_between(tables, cases[i].tables, cases[i].tables, cases[i].text, __FILE__, __LINE__);
    assert_near(kgs_potential_bytes(cases[i].text, NULL, &layout, true), 3 * tables * 64 * 8, 0);
  }
}

TEST(slopes_are_exact_for_quartics_on_any_threads) {
  KgsSpace *space = space_on(MPI_COMM_WORLD, (KgsGrid){3, {20, 9, 7}, {2, 3, 4}, {-1, -1, -2}}, 2);
  KgsPotential *potential;
  assert_ok(kgs_potential_create("x^4 + t*y^3 + (z + t)^3", NULL, space, 0, &potential));
  assert_ok(kgs_potential_need_slopes(potential, space));
  for (int axis = 0; axis < 3; axis++) {
    double *found = values_of(space, potential, axis, 2);
    for (int64_t i = 0; i < space->layout.slab.size; i++) {
      double x = kgs_site(&space->layout.grid, &space->layout.slab, i, 0).x[axis];
      double due[] = {4 * x * x * x, 6 * x * x, 3 * kgs_square(x + 2)};
      assert_near(found[i], due[axis], 1e-11);
    }
    free(found);
  }
  kgs_potential_destroy(potential);
  kgs_space_destroy(space);
}

static void sketch(MPI_Comm comm, const char *formula, double t, double *values) {
  KgsSpace *space = space_on(comm, (KgsGrid){2, {32, 32}, {20, 20}, {-10, -10}}, 1);
  KgsPotential *potential;
  assert_ok(kgs_potential_create(formula, NULL, space, 0, &potential));
  kgs_potential_sketch(potential, 0, t, values);
  kgs_potential_destroy(potential);
  kgs_space_destroy(space);
}

TEST(a_sketch_shows_a_narrow_pulse_alike_on_any_ranks) {
  const char *pulses[] = {"r^2 + 3*exp(-50*(x-5)^2 - 50*(y+5)^2 - (t-8)^2)",
                          "3*sech(50*r^2 + (t-8)^2)"};
  for (int p = 0; p < KGS_COUNT(pulses); p++) {
    double before[KGS_SKETCH_SIZE], during[KGS_SKETCH_SIZE], alone[KGS_SKETCH_SIZE], change = 0;
    sketch(MPI_COMM_WORLD, pulses[p], 0, before);
    sketch(MPI_COMM_WORLD, pulses[p], 8, during);
    sketch(MPI_COMM_SELF, pulses[p], 8, alone);
    assert_memory_equal(during, alone, sizeof alone);
    for (int s = 0; s < KGS_SKETCH_SIZE; s++) change = fmax(change, fabs(during[s] - before[s]));
    assert_near(change, 3, 1e-12);
  }
}

TEST(a_potential_that_is_not_finite_or_uses_the_state_is_refused_on_every_rank) {
  const char *cases[][2] = {{"1/(y - 0.75)", "at x = 0, y = 0.75"},
                            {"1/(y - 0.75 + t*x)", "y = 0.75, at t = 0"},
                            {"x/t", "at t = 0"},
                            {"sqrt(y)", "slope"},
                            {"density", "-cubic"},
                            {"potential", "-integrals"}};
  KgsSpace *space = space_on(MPI_COMM_WORLD, (KgsGrid){2, {8, 8}, {1, 1}, {0}}, 1);
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    KgsPotential *potential;
    KgsStatus status = kgs_potential_create(cases[i][0], NULL, space, 0, &potential);
    if (status == KGS_OK) status = kgs_potential_need_slopes(potential, space);
    assert_int_equal(status, KGS_BAD_INPUT);
    if (!strstr(kgs_error_message(), cases[i][1])) fail_msg("%s", kgs_error_message());
    kgs_potential_destroy(potential);
  }
  kgs_space_destroy(space);
}

TEST(an_integrand_reads_the_potential_unless_a_constant_has_that_name) {
  const char *definitions[] = {"other=1", "Potential=5"};
  for (int d = 0; d < 2; d++) {
    KgsConstants constants;
    KgsExpression *e;
    assert_ok(kgs_define(definitions[d], &constants));
    assert_ok(kgs_integrand_create("2*potential", 1, &constants, &e));
    assert_near(kgs_evaluate(e, &(KgsSite){.potential = 3}), d == 0 ? 6 : 10, 0);
    assert_int_equal(kgs_uses_potential(e), d == 0);
    kgs_expression_destroy(e);
  }
}

TESTS(cmocka_unit_test(tables_give_what_the_formula_gives_on_a_seeded_family),
      cmocka_unit_test(common_potentials_need_no_rest_and_few_tables),
      cmocka_unit_test(slopes_are_exact_for_quartics_on_any_threads),
      cmocka_unit_test(a_sketch_shows_a_narrow_pulse_alike_on_any_ranks),
      cmocka_unit_test(a_potential_that_is_not_finite_or_uses_the_state_is_refused_on_every_rank),
      cmocka_unit_test(an_integrand_reads_the_potential_unless_a_constant_has_that_name))
