/* Errors and orders on the smooth datum, on 64 points at t = 1. The tables come from an independent
 * NumPy model and have two digits. Ranks: 1. */
#include "support.h"

#include "schemes/splitting.h"

#include <stdlib.h>

static const char *const names[] = {"ua1", "ua2", "filon2", "filon4", "lobatto7", "strang"};
enum { OF_UA1 = 0, OF_FILON4 = 3, SCHEMES = KGS_COUNT(names) };

static KgsStepper solve_with(const KgsScheme *scheme, bool filter, double c, int64_t steps) {
  KgsDatumContext context = {.grid = box(2 * M_PI, 64, 0, 0), .model = kgs_paper_model(c, 0.5)};
  KgsStepper stepper = start_from_datum(&kgs_smooth, context);
  run_with(&stepper, scheme, filter, 1, steps);
  return stepper;
}

static KgsStepper solve(const KgsScheme *scheme, double c, int64_t steps) {
  return solve_with(scheme, true, c, steps);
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

static KgsPoint *exact_at(double c) {
  return fields_of(read_snapshot(kgs_label("reference/smooth_1d/exact_c%g.h5", c).text));
}

TEST(unfiltered_errors_at_fixed_c_match_the_table) {
  static const double table[][2][5] = {
      {{5.5e-2, 4.6e-2, 4.0e-4, 4.1e-6, 4.0e-8}, {3.5e-3, 1.1e-3, 3.9e-4, 4.0e-6, 4.0e-8}},
      {{2.3e-3, 1.6e-3, 1.8e-5, 1.8e-7, 1.8e-9}, {9.3e-6, 1.3e-5, 1.1e-6, 1.1e-8, 1.1e-10}},
      {{2.7e-3, 1.6e-3, 3.2e-7, 2.9e-9, 0}, {1.1e-5, 4.6e-6, 3.5e-8, 0, 0}},
      {{1.0e-5, 1.3e-4, 6.5e-9, 0, 0}, {1.8e-10, 2.5e-9, 0, 0, 0}}};
  for (int power = 0; power < 5; power++) {
    double c = pow(10, power);
    KgsPoint *exact = exact_at(c);
    for (int s = 0; s <= OF_FILON4; s++) {
      for (int fine = 0; fine < 2; fine++) {
        double due = table[s][fine][power];
        double error =
            error_of(solve_with(kgs_scheme(names[s]), false, c, fine ? 256 : 16), exact, 1);
        assert_near(error, due, due > 0 ? half_digit(due) : 1e-10); // 0: below the reference's own
      }
    }
    free(exact);
  }
}

TEST(filtered_errors_at_fixed_c_match_the_table) {
  const struct {
    const KgsScheme *scheme;
    int steps;
    double due[3];
  } rows[] = {{FILON4, 16, {1.0e-5, 1.3e-4, 3.0e-8}},
              {LOBATTO7, 16, {1.5e-7, 1.0e-6, 3e-10}},
              {LOBATTO7, 64, {6.0e-10, 3.5e-9, 0}},
              {SPLIT6, 16, {7.5e-10, 2.6e-3, 4.3e-2}}};
  for (int power = 0; power < 3; power++) {
    KgsPoint *exact = exact_at(pow(10, power));
    for (int r = 0; r < KGS_COUNT(rows); r++) {
      double due = rows[r].due[power];
      double error = error_of(solve(rows[r].scheme, pow(10, power), rows[r].steps), exact, 1);
      assert_near(error, due, due < 5e-10 ? 1e-10 : half_digit(due)); // the reference has 1e-10
    }
    free(exact);
  }
}

/* ψ = 0.9c (1 + 0.3 cos(x/2) + 0.2i sin x) and z = [A/Ω]|ψ|² + ½ cos(x/2 + 1), on [0, 4π). */
static KgsPoint strong(const KgsDatumContext *context, const double x[3]) {
  double c = context->model.c, z = cos(x[0] / 2 + 1) / 2;
  const double density[] = {1.065, 0.6, 0.045, 0, -0.02}; // of cos(nx/2), over 0.81c²
  for (int n = 0; n < KGS_COUNT(density); n++)
    z += 0.81 * c * c * density[n] * cos(n * x[0] / 2) / (c * c + n * n / 4.0);
  return (KgsPoint){z, 0, 0.9 * c * CMPLX(1 + 0.3 * cos(x[0] / 2), 0.2 * sin(x[0]))};
}

static KgsStepper solve_strong(const KgsScheme *scheme, double c, int64_t steps) {
  KgsDatumContext context = {.grid = box(4 * M_PI, 128, 0, 0), .model = kgs_paper_model(c, 0.5)};
  KgsStepper stepper = start_from_datum(&(KgsDatum){.at = strong}, context);
  run(&stepper, scheme, 2, steps);
  return stepper;
}

TEST(errors_on_strong_data_match_the_table) {
  static const double table[2][2][5] = {
      {{1.5e-2, 2.4e-3, 4.2e-4, 1.1e-4, 1.1e-5}, {3.3e-4, 1.1e-4, 1.0e-5, 6.5e-7, 3.0e-8}},
      {{2.0e-2, 3.6e-3, 6.1e-4, 1.5e-4, 3.6e-5}, {6.0e-4, 2.4e-5, 9.5e-7, 1.3e-7, 9.9e-8}}};
  static const KgsPoint nothing[128];
  for (int large = 0; large < 2; large++) {
    double c = large ? 100 : 15;
    KgsStepper reference = solve_strong(SPLIT6, c, large ? 80000 : 2000);
    KgsPoint *exact = copy_fields(reference.step.space);
    double size = error_of(reference, nothing, 1);
    for (int s = 0; s < 2; s++) {
      for (int n = 0; n < 5; n++) {
        double error =
            error_of(solve_strong(kgs_scheme(names[OF_FILON4 + s]), c, 16 << n), exact, 1);
        assert_near(error / size, table[large][s][n], half_digit(table[large][s][n]));
      }
    }
    free(exact);
  }
}

static void worst_over_c(int64_t steps, double worst[SCHEMES]) {
  static const double turns[] = {0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 16}; // τc²/π
  for (int n = -3; n < KGS_COUNT(turns); n++) {
    double c = n < 0 ? pow(2, n + 3) : sqrt(M_PI * turns[n] * (double)steps);
    KgsPoint *exact = fields_of(solve(LOBATTO7, c, 12 * steps + 1));
    for (int s = 0; s < SCHEMES; s++)
      worst[s] = fmax(worst[s], error_of(solve(kgs_scheme(names[s]), c, steps), exact, 1));
    free(exact);
  }
}

TEST(the_worst_error_over_c_falls_with_the_uniform_order) {
  static const double table[3][SCHEMES] = {{8.0e-2, 2.6e-3, 5.0e-3, 1.9e-4, 4.7e-6, 3.6e-2},
                                           {2.0e-2, 2.0e-4, 3.1e-4, 2.5e-6, 7.6e-8, 9.4e-3},
                                           {4.9e-3, 1.3e-5, 2.0e-5, 4.0e-8, 1.2e-9, 2.4e-3}};
  static const double orders[SCHEMES] = {1, 2, 2, 3, 3, 1};
  double worst[3][SCHEMES] = {{0}};
  for (int level = 0; level < 3; level++) {
    worst_over_c(16 << 2 * level, worst[level]);
    for (int s = 0; s < SCHEMES; s++)
      assert_near(worst[level][s], table[level][s], half_digit(table[level][s]));
  }
  for (int s = 0; s < SCHEMES; s++) {
    double order = log2(worst[1][s] / worst[2][s]) / 2;
    print_message("%s: uniform order %.2f\n", names[s], order);
    assert_near(order, orders[s], 0.05);
  }
}

static double order_between(const KgsScheme *scheme, double c_coarse, double c_fine) {
  double errors[2];
  for (int fine = 0; fine < 2; fine++) {
    double c = fine ? c_fine : c_coarse;
    KgsPoint *exact = fields_of(solve(FILON4, c, 1001));
    errors[fine] = error_of(solve(scheme, c, 64 << fine), exact, 1);
    free(exact);
  }
  print_message("%s: order %.2f\n", scheme->name, log2(errors[0] / errors[1]));
  return log2(errors[0] / errors[1]);
}

TEST(filon4_has_order_four_at_c_one) { assert_near(order_between(FILON4, 1, 1), 4, 0.1); }

TEST(split6_has_order_six) {
  KgsPoint *exact = fields_of(solve(SPLIT6, 3, 256));
  double coarse = error_of(solve(SPLIT6, 3, 16), exact, 1);
  double fine = error_of(solve(SPLIT6, 3, 32), exact, 1);
  print_message("split6: order %.2f\n", log2(coarse / fine));
  assert_near(log2(coarse / fine), 6, 0.3);
  free(exact);
}

TEST(tuned6_has_the_errors_of_the_table_and_beats_split6) {
  const struct {
    double c;
    int steps;
    double tuned6, split6;
  } rows[] = {{1, 4, 4.9e-7, 1.3e-5},
              {1, 8, 2.0e-9, 1.6e-7},
              {10, 32, 3.0e-8, 3.6e-6},
              {10, 64, 2.3e-10, 5.4e-8}};
  for (int r = 0; r < KGS_COUNT(rows); r++) {
    KgsPoint *exact = exact_at(rows[r].c);
    assert_near(error_of(solve(TUNED6, rows[r].c, rows[r].steps), exact, 1), rows[r].tuned6,
                rows[r].tuned6 < 5e-10 ? 1e-10 : half_digit(rows[r].tuned6)); // as above
    assert_near(error_of(solve(SPLIT6, rows[r].c, rows[r].steps), exact, 1), rows[r].split6,
                half_digit(rows[r].split6));
    free(exact);
  }
}

/* With c_i the sum of the drifts before kick i, and y_i = Σ_{k<i} b_k (c_i − c_k). */
static void assert_order_six(const KgsSplitting *s) {
  const double due[] = {1, 1. / 3, 1. / 6, 1. / 5, 1. / 10, 1. / 20, 1. / 30};
  long double c[KGS_MOST_KICKS] = {0}, sums[KGS_COUNT(due)] = {0};
  for (int i = 0; i < s->kicks; i++) {
    if (i > 0) c[i] = c[i - 1] + kgs_drift_weight(s, i - 1);
    long double y = 0, w = 0, c2 = c[i] * c[i];
    for (int k = 0; k < i; k++) {
      y += kgs_kick_weight(s, k) * (c[i] - c[k]);
      w += kgs_kick_weight(s, k) * c[k] * (c[i] - c[k]);
    }
    const long double terms[] = {1, c2, y, c2 * c2, c2 * y, y * y, c[i] * w};
    for (int n = 0; n < KGS_COUNT(due); n++) sums[n] += kgs_kick_weight(s, i) * terms[n];
  }
  assert_near((double)(c[s->kicks - 1] - 1), 0, 1e-18);
  for (int n = 0; n < KGS_COUNT(due); n++) assert_near((double)sums[n], due[n], 2e-15);
}

TEST(every_splitting_of_order_six_meets_the_conditions) {
  int checked = 0;
  for (int s = 0; kgs_scheme_name(s); s++) {
    const KgsScheme *scheme = kgs_scheme(kgs_scheme_name(s));
    if (scheme->advance != kgs_splitting_advance || scheme->order < 6) continue;
    assert_order_six(scheme->coefficients);
    checked++;
  }
  assert_true(checked >= 2);
}

TEST(strang_loses_its_order_at_resonance) {
  assert_near(order_between(&kgs_strang, 1, 1), 2, 0.05);
  assert_near(order_between(&kgs_strang, sqrt(2 * M_PI * 64), sqrt(2 * M_PI * 128)), 1, 0.05);
}

TEST(the_distance_from_the_limit_falls_as_c_to_the_minus_two) {
  static const double times_c2[2][4] = {{5.46, 6.61, 2.69, 5.91}, {5.48, 9.39, 5.42, 9.20}};
  for (int n = 0; n < 4; n++) {
    double c = pow(10, n + 1);
    KgsPoint *limit = fields_of(solve(&kgs_limit, c, 1));
    for (int s = 0; s <= OF_FILON4; s++)
      assert_near(c * c * error_of(solve(kgs_scheme(names[s]), c, 512), limit, 0),
                  times_c2[s > OF_UA1][n], 0.01);
    free(limit);
  }
}

TESTS(cmocka_unit_test(unfiltered_errors_at_fixed_c_match_the_table),
      cmocka_unit_test(filtered_errors_at_fixed_c_match_the_table),
      cmocka_unit_test(errors_on_strong_data_match_the_table),
      cmocka_unit_test(split6_has_order_six),
      cmocka_unit_test(tuned6_has_the_errors_of_the_table_and_beats_split6),
      cmocka_unit_test(every_splitting_of_order_six_meets_the_conditions),
      cmocka_unit_test(the_worst_error_over_c_falls_with_the_uniform_order),
      cmocka_unit_test(filon4_has_order_four_at_c_one),
      cmocka_unit_test(strang_loses_its_order_at_resonance),
      cmocka_unit_test(the_distance_from_the_limit_falls_as_c_to_the_minus_two))
