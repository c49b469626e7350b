#include "support.h"

#include "initial/expression.h"

#include <stdlib.h>
#include <string.h>

static double value_of(const char *text) {
  KgsExpression *e;
  assert_ok(kgs_expression_create(text, 3, 10, &e));
  double value = kgs_evaluate(e, (double[]){0.5, 2, 3});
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
               {"1/3", 1. / 3}};
  for (int i = 0; i < KGS_COUNT(cases); i++)
    check_between(value_of(cases[i].text), cases[i].due - 1e-15, cases[i].due + 1e-15,
                  cases[i].text, __FILE__, __LINE__);
  assert_true(value_of("pi") == M_PI);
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
    assert_int_equal(kgs_expression_create(cases[i][0], 1, 1, &e), KGS_BAD_INPUT);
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
  assert_int_equal(kgs_evaluate_constant(text, &value), KGS_BAD_INPUT);
  assert_non_null(strstr(kgs_error_message(), "limit"));
}

TESTS(cmocka_unit_test(formulas_mean_what_people_mean),
      cmocka_unit_test(a_refusal_names_the_cause_and_the_place),
      cmocka_unit_test(the_longest_formula_works_and_a_longer_one_is_refused))
