#include "support.h"

#include "schemes/quadrature.h"

#include <stdlib.h>

/* Boole's rule, in extended precision. */
static double complex quadrature(int j, double x) {
  enum { PANELS = 20000 };
  static const int weights[] = {14, 32, 12, 32};
  long double re = 0, im = 0;
  for (int n = 0; n <= PANELS; n++) {
    long double s = (long double)n / PANELS, f = (j > 0 ? s : 1) * (j > 1 ? s : 1);
    f *= (n == 0 || n == PANELS ? 7 : weights[n % 4]) * 2.0L / (45 * PANELS);
    re += f * cosl(x * s);
    im += f * sinl(x * s);
  }
  return CMPLX((double)re, (double)im);
}

TEST(moments_equal_their_integrals) {
  double xs[] = {0, 1e-300, 1e-9, -1e-4, 0.3, -1, 1.999999, 2, -2.000001, 3, 2 * M_PI, -17, 60};
  for (int i = 0; i < KGS_COUNT(xs); i++)
    for (int j = 0; j < 3; j++)
      assert_near(cabs(kgs_moment(j, xs[i]) - quadrature(j, xs[i])), 0, 4e-16);
}

TEST(moments_keep_their_relative_accuracy_at_both_ends) {
  assert_near(cimag(kgs_phi(1e-30)) / 0.5e-30, 1, 1e-15);
  assert_near(cimag(kgs_Psi(1e-12)) / (1e-12 / 3), 1, 1e-15);
  assert_near(cabs(kgs_Psi(1e16) * CMPLX(0, 1e16) - kgs_cis(1e16)), 0, 1e-15);
}

TEST(omega_does_not_cancel_at_large_c) {
  KgsModel model = kgs_paper_model(1e8, 0.5);
  assert_near(kgs_mode(&model, 3).omega, 1.5, 1e-15);
}

/* ψ = a e^{ik·x} + b, and z = A cos(q·x) with z_t = B sin(q·x), where q ≠ ±k. */
TEST(invariants_of_waves_have_their_closed_forms) {
  const double a = 0.7, b = 0.2, A = 0.4, B = 1.3, c = 3, alpha = 0.8;
  const double k[3] = {1, -2, 3}, q[3] = {2, 1, -1};
  KgsGrid grid = box(2 * M_PI, 8, 10, 9);
  KgsStepper stepper = make_stepper(grid, kgs_paper_model(c, alpha), 2, false);
  KgsSpace *space = stepper.step.space;
  for (int64_t i = 0; i < space->layout.slab.size; i++) {
    double x[3];
    kgs_position(&grid, &space->layout.slab, i, x);
    kgs_put_point(space, i,
                  (KgsPoint){A * cos(kgs_dot(q, x)) - 0.1, B * sin(kgs_dot(q, x)),
                             a * kgs_cis(kgs_dot(k, x)) + b});
  }
  kgs_state_from_fields(space, &stepper.step.model);
  KgsInvariants found = kgs_stepper_observe(&stepper).invariants;
  double volume = kgs_grid_volume(&grid), rho = a * a + b * b;
  double wave = (B * B / (c * c) + A * A * (kgs_dot(q, q) + c * c)) / 4 + c * c * 0.01 / 2;
  assert_near(found.mass / volume, rho, 1e-14);
  assert_near(found.energy / volume, wave + alpha * a * a * kgs_dot(k, k) + 0.1 * rho, 1e-13);
  for (int l = 0; l < 3; l++)
    assert_near(found.momentum[l] / volume, a * a * k[l] + A * B * q[l] / (2 * c * c), 1e-14);
  assert_near(found.max_psi, a + b, 1e-14);
  assert_near(found.max_z, A + 0.1, 1e-14);
  assert_near(found.tail, a / sqrt(rho), 1e-14); // 3·3 ≥ 9 on the last axis
  finish(&stepper);
}

TEST(rough_data_have_norm_one_and_the_regularity_asked_for) {
  double norms[2][2];
  for (int fine = 0; fine < 2; fine++) {
    KgsDatumContext context = {box(2 * M_PI, 32 << 2 * fine, 32 << 2 * fine, 0),
                               kgs_paper_model(5, 0.5), .options = {2, 1, {0}}};
    for (int test = 0; test < 3; test++) {
      KgsStepper stepper = start_from_datum(&kgs_rough, context);
      kgs_stepper_observe(&stepper);
      KgsPoint *zero = calloc((size_t)stepper.step.space->layout.slab.size + 1, sizeof *zero);
      double norm = sobolev_distance(&stepper, zero, (double[]){1, 3, 0}[test]);
      if (test < 2) norms[fine][test] = norm;
      if (test == 2) assert_near(norm, 2, 1e-13);
      free(zero);
      finish(&stepper);
    }
  }
  assert_between(norms[1][0] / norms[0][0], 1, 1.01);  // H¹ has converged,
  assert_between(norms[1][1] / norms[0][1], 3.6, 4.4); // and H³ grows like the largest k
}

TESTS(cmocka_unit_test(moments_equal_their_integrals),
      cmocka_unit_test(moments_keep_their_relative_accuracy_at_both_ends),
      cmocka_unit_test(omega_does_not_cancel_at_large_c),
      cmocka_unit_test(invariants_of_waves_have_their_closed_forms),
      cmocka_unit_test(rough_data_have_norm_one_and_the_regularity_asked_for))
