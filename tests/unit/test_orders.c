/* Errors and orders on the smooth datum, on 64 points at t = 1. The tables come from an independent
 * NumPy model and have two digits. */
#include "support.h"

#include <stdlib.h>

static const KgsScheme *const schemes[] = {&kgs_ua1, &kgs_ua2, &kgs_filon2, &kgs_filon4,
                                           &kgs_strang};
enum { UA1, UA2, FILON2, FILON4, STRANG, SCHEMES };

static KgsStepper solve(const KgsScheme *scheme, double c, int64_t steps) {
  KgsSetting setting = {.grid = box(2 * M_PI, 64, 0, 0), .model = {c, 0.5}};
  KgsStepper stepper = start_from_datum(&kgs_smooth, setting);
  run(&stepper, scheme, 1, steps);
  return stepper;
}

static KgsPoint *fields_of(KgsStepper stepper) {
  KgsPoint *fields = copy_fields(stepper.step.space);
  finish(&stepper);
  return fields;
}

static double error_of(KgsStepper stepper, const KgsPoint *exact, double r) {
  double error = sobolev_distance(&stepper, exact, r);
  finish(&stepper);
  return error;
}

static double half_digit(double figure) { return 0.051 * pow(10, floor(log10(figure))); }

TEST(errors_at_fixed_c_match_the_table) {
  static const double table[][2][5] = {
      {{5.5e-2, 4.6e-2, 4.0e-4, 4.1e-6, 4.0e-8}, {3.5e-3, 1.1e-3, 3.9e-4, 4.0e-6, 4.0e-8}},
      {{2.3e-3, 1.6e-3, 1.8e-5, 1.8e-7, 1.8e-9}, {9.3e-6, 1.3e-5, 1.1e-6, 1.1e-8, 1.1e-10}},
      {{2.7e-3, 1.6e-3, 3.2e-7, 2.9e-9, 0}, {1.1e-5, 4.6e-6, 3.5e-8, 0, 0}},
      {{1.0e-5, 1.3e-4, 6.5e-9, 0, 0}, {1.8e-10, 2.5e-9, 0, 0, 0}}};
  for (int power = 0; power < 5; power++) {
    double c = pow(10, power);
    KgsPoint *exact =
        fields_of(read_snapshot(kgs_label("reference/smooth_1d/exact_c%g.h5", c).text));
    for (int s = 0; s <= FILON4; s++) {
      for (int fine = 0; fine < 2; fine++) {
        double due = table[s][fine][power];
        double error = error_of(solve(schemes[s], c, fine ? 256 : 16), exact, 1);
        assert_near(error, due, due > 0 ? half_digit(due) : 1e-10); // 0: below the reference's own
      }
    }
    free(exact);
  }
}

static void worst_over_c(int64_t steps, double worst[SCHEMES]) {
  static const double turns[] = {0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 16}; // τc²/π
  for (int n = -3; n < KGS_COUNT(turns); n++) {
    double c = n < 0 ? pow(2, n + 3) : sqrt(M_PI * turns[n] * (double)steps);
    KgsPoint *exact = fields_of(solve(&kgs_filon4, c, 12 * steps + 1));
    for (int s = 0; s < SCHEMES; s++)
      worst[s] = fmax(worst[s], error_of(solve(schemes[s], c, steps), exact, 1));
    free(exact);
  }
}

TEST(the_worst_error_over_c_falls_with_the_uniform_order) {
  static const double table[3][SCHEMES] = {{8.0e-2, 2.6e-3, 5.0e-3, 1.4e-4, 3.6e-2},
                                           {2.0e-2, 2.0e-4, 3.1e-4, 2.5e-6, 9.4e-3},
                                           {4.9e-3, 1.3e-5, 2.0e-5, 4.0e-8, 2.4e-3}};
  static const double orders[SCHEMES] = {1, 2, 2, 3, 1};
  double worst[3][SCHEMES] = {{0}};
  for (int level = 0; level < 3; level++) {
    worst_over_c(16 << 2 * level, worst[level]);
    for (int s = 0; s < SCHEMES; s++)
      assert_near(worst[level][s], table[level][s], half_digit(table[level][s]));
  }
  for (int s = 0; s < SCHEMES; s++) {
    double order = log2(worst[1][s] / worst[2][s]) / 2;
    print_message("%s: uniform order %.2f\n", schemes[s]->name, order);
    assert_near(order, orders[s], 0.05);
  }
}

static double order_between(const KgsScheme *scheme, double c_coarse, double c_fine) {
  double errors[2];
  for (int fine = 0; fine < 2; fine++) {
    double c = fine ? c_fine : c_coarse;
    KgsPoint *exact = fields_of(solve(&kgs_filon4, c, 1001));
    errors[fine] = error_of(solve(scheme, c, 64 << fine), exact, 1);
    free(exact);
  }
  print_message("%s: order %.2f\n", scheme->name, log2(errors[0] / errors[1]));
  return log2(errors[0] / errors[1]);
}

TEST(filon4_has_order_four_at_c_one) { assert_near(order_between(&kgs_filon4, 1, 1), 4, 0.1); }

TEST(strang_loses_its_order_at_resonance) {
  assert_near(order_between(&kgs_strang, 1, 1), 2, 0.05);
  assert_near(order_between(&kgs_strang, sqrt(2 * M_PI * 64), sqrt(2 * M_PI * 128)), 1, 0.05);
}

TEST(the_distance_from_the_limit_falls_as_c_to_the_minus_two) {
  static const double times_c2[2][4] = {{5.46, 6.61, 2.69, 5.91}, {5.48, 9.39, 5.42, 9.20}};
  for (int n = 0; n < 4; n++) {
    double c = pow(10, n + 1);
    KgsPoint *limit = fields_of(solve(&kgs_limit, c, 1));
    for (int s = 0; s <= FILON4; s++)
      assert_near(c * c * error_of(solve(schemes[s], c, 512), limit, 0), times_c2[s > UA1][n],
                  0.01);
    free(limit);
  }
}

TESTS(cmocka_unit_test(errors_at_fixed_c_match_the_table),
      cmocka_unit_test(the_worst_error_over_c_falls_with_the_uniform_order),
      cmocka_unit_test(filon4_has_order_four_at_c_one),
      cmocka_unit_test(strang_loses_its_order_at_resonance),
      cmocka_unit_test(the_distance_from_the_limit_falls_as_c_to_the_minus_two))
