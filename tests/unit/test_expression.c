/* Ranks: 1. */
#include "support.h"

#include "formulas/expression.h"

#include <stdlib.h>
#include <string.h>

static double value_of(const char *text) {
  KgsExpression *e;
  KgsConstants constants;
  assert_ok(kgs_define("half=0.5; Two_pi=2*pi", &constants));
  constants = kgs_constants_with_c(&constants, 10);
  assert_ok(kgs_expression_create(text, 3, &constants, &e));
  double value = kgs_evaluate(e, &(KgsSite){{0.5, 2, 3}, 7, 0, -1, -2, CMPLX(3, 4), 0});
  kgs_expression_destroy(e);
  return value;
}

TEST(formulas_mean_what_people_mean) {
  const struct {
    const char *text;
    double due;
  } cases[] = {{"pi", M_PI},
               {"_pi", M_PI},
               {"2*\u03c0", 2 * M_PI},
               {"SIN (X)", sin(0.5)},
               {"sech(x)**2", kgs_square(1 / cosh(0.5))},
               {"pow(y, z)", 8},
               {"-y^2", -4},
               {"-y**2", -4},
               {"exp(-y^2)", exp(-4)},
               {"2^-9", 0x1p-9},
               {"2^3^2", 512},
               {"y^-z*4", 0.5},
               {"+1E3", 1000},
               {".5 + 5.", 5.5},
               {"\u2212x1 \u2013 x2*x3", -6.5},
               {"y.^2", 4},
               {"c^2 * log(exp(1))", 100},
               {"x <= 0.5 && y != 3 ? 1 : 2", 1},
               {"x == 0 ? 1 : 2", 2},
               {"max(0,5*x)", 2.5},
               {"mod(-x, 2)", 1.5},
               {"1 - (x) * (-y)", 2},
               {"1/3", 1. / 3},
               {"two_pi * HALF", M_PI},
               {"r", sqrt(13.25)},
               {"t", 7},
               {"z_field", -1},
               {"z_t", -2},
               {"psi_re", 3},
               {"psi_im", 4},
               {"psi_abs", 5},
               {"psi_arg", atan2(4, 3)},
               {"density", 25},
               {"half && 1", 1},
               {"0.25 || 0", 1},
               {"1 || 1 && 0", 1},
               {"0 && 1 || 1", 1},
               {"1 < 2 && -3 < -2", 1},
               {"(x > 0) & (y > 2)", 0}};
  for (int i = 0; i < KGS_COUNT(cases); i++)
    check_between(value_of(cases[i].text), cases[i].due - 1e-15, cases[i].due + 1e-15,
                  cases[i].text, __FILE__, __LINE__);
  assert_true(value_of("pi") == M_PI);
}

/* muParser works out the parts that are constant beforehand, by other code. */
TEST(a_constant_acts_as_a_variable_of_the_same_value) {
  const char *operators[] = {"+",  "-",  "*",  "/",  "^",  "<",  ">",
                             "<=", ">=", "==", "!=", "&&", "||", "? 5 :"};
  const char *numbers[] = {"0", "0.5", "-0.25", "1", "2", "3", "-4", "2^32", "1e300"};
  for (int o = 0; o < KGS_COUNT(operators); o++) {
    for (int i = 0; i < KGS_COUNT(numbers) * KGS_COUNT(numbers); i++) {
      const char *a = numbers[i / KGS_COUNT(numbers)], *b = numbers[i % KGS_COUNT(numbers)];
      KgsLabel constant = kgs_label("(%s) %s (%s)", a, operators[o], b);
      KgsLabel varying = kgs_label("(x ? %s : 0) %s (x ? %s : 0)", a, operators[o], b);
      double found = value_of(constant.text), due = value_of(varying.text);
      if (found != due && !(isnan(found) && isnan(due))) fail_msg("%s", constant.text);
    }
  }
}

TEST(a_formula_knows_whether_it_uses_the_state) {
  const char *texts[] = {"x*r*t*noise(1)", "z_field", "1 + z_t", "psi_re",
                         "psi_im",         "psi_abs", "psi_arg", "x < 0 ? density : 0"};
  for (int i = 0; i < KGS_COUNT(texts); i++) {
    KgsExpression *e;
    assert_ok(kgs_expression_create(texts[i], 1, NULL, &e));
    assert_int_equal(kgs_uses_state(e), i > 0);
    kgs_expression_destroy(e);
  }
}

static double mean_of(const char *text) {
  enum { POINTS = 40000 };
  KgsExpression *e;
  assert_ok(kgs_expression_create(text, 1, NULL, &e));
  double sum = 0;
  for (int i = 0; i < POINTS; i++) sum += kgs_evaluate(e, &(KgsSite){.index = i});
  kgs_expression_destroy(e);
  return sum / POINTS;
}

TEST(noise_is_uniform_and_seeds_are_independent) {
  assert_near(mean_of("abs(noise(1)) <= 1"), 1, 0);
  assert_near(mean_of("noise(1)"), 0, 0.01);
  assert_near(mean_of("noise(0)^2"), 1. / 3, 0.01);
  assert_near(mean_of("noise(2) > 0.5"), 0.25, 0.01);
  assert_near(mean_of("noise(1) * noise(2)"), 0, 0.01);
  assert_near(mean_of("noise(3) == noise(1 + 2)"), 1, 0);
}

TEST(a_refusal_names_the_cause_and_the_place) {
  const char *cases[][3] = {
      {"0,5*x", "decimal comma", "character 2:"},     {"sin(0,5)", "decimal comma", "character 8:"},
      {"x=3", "assignment", "character 2:"},          {"1 + (x = 3)", "assignment", "character 8:"},
      {"x**2 + foo", "'foo'", "character 8:"},        {"\u03c0*y", "in 1D", "character 3:"},
      {"sin x", "brackets", "character 1:"},          {"2x", "operator is missing", "character 2:"},
      {"2 3", "operator is missing", "character 3:"}, {"(x", "bracket is missing", "character 3:"},
      {"x +", "ends too early", "character 4:"},      {"x * / 2", "syntax", "character 5:"},
      {"x; 1", "character that", "character 2:"},     {"nan", "'nan'", "character 1:"}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    KgsExpression *e;
    assert_int_equal(kgs_expression_create(cases[i][0], 1, NULL, &e), KGS_BAD_INPUT);
    for (int part = 1; part < 3; part++)
      if (!strstr(kgs_error_message(), cases[i][part])) fail_msg("%s", kgs_error_message());
  }
}

TEST(the_longest_formula_works_and_a_longer_one_is_refused) {
  char text[KGS_LONGEST_EXPRESSION + 2] = "";
  for (int i = 0; i < KGS_LONGEST_EXPRESSION; i++) text[i] = "+1"[i % 2];
  assert_near(value_of(text), KGS_LONGEST_EXPRESSION / 2., 0);
  text[KGS_LONGEST_EXPRESSION] = '0';
  double value;
  assert_int_equal(kgs_evaluate_constant(text, NULL, &value), KGS_BAD_INPUT);
  assert_non_null(strstr(kgs_error_message(), "limit"));
}

TESTS(cmocka_unit_test(formulas_mean_what_people_mean),
      cmocka_unit_test(a_constant_acts_as_a_variable_of_the_same_value),
      cmocka_unit_test(a_formula_knows_whether_it_uses_the_state),
      cmocka_unit_test(noise_is_uniform_and_seeds_are_independent),
      cmocka_unit_test(a_refusal_names_the_cause_and_the_place),
      cmocka_unit_test(the_longest_formula_works_and_a_longer_one_is_refused))
