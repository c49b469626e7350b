/* Exact solutions, and invariants over long times. Ranks: 1. */
#include "support.h"

#include <stdlib.h>

typedef KgsPoint Solution(const KgsDatumContext *context, const double x[3], double t);

static double error_at(const KgsDatum *datum, Solution *exact, KgsDatumContext context,
                       const KgsScheme *scheme, double t, int64_t steps) {
  KgsStepper stepper = start_from_datum(datum, context);
  run(&stepper, scheme, t, steps);
  const KgsSlab *slab = &stepper.step.space->layout.slab;
  KgsPoint *due = copy_fields(stepper.step.space);
  for (int64_t i = 0; i < slab->size; i++) {
    double x[3];
    kgs_position(&context.grid, slab, i, x);
    due[i] = exact(&context, x, t);
  }
  double error = max_distance(&stepper, due);
  free(due);
  finish(&stepper);
  return error;
}

/* At t = 1 and c = 10⁴ the phase c²t is exact in a double. */
static KgsPoint plane_wave(const KgsDatumContext *context, const double x[3], double t) {
  double c2 = kgs_square(context->model.c), r = 1 / c2, wave = 0.5 - r, k[3];
  kgs_carrier_vector(context, k);
  double phase = (r - context->model.alpha * kgs_dot(k, k)) * t + wave * sin(c2 * t) / c2;
  return (KgsPoint){r + wave * cos(c2 * t), -c2 * wave * sin(c2 * t),
                    kgs_cis(kgs_dot(k, x) + phase)};
}

/* ua1 takes z for a free wave within a step, and so misses the phase that the offset r gives ψ. */
static KgsPoint plane_wave_of_ua1(const KgsDatumContext *context, const double x[3], double t) {
  KgsPoint point = plane_wave(context, x, t);
  point.psi *= kgs_cis(-t / kgs_square(context->model.c));
  return point;
}

TEST(the_carrier_is_right_at_c_ten_thousand) {
  KgsDatumContext context = {box(2 * M_PI, 8, 6, 0), kgs_paper_model(1e4, 0.5),
                             .options = {.mode = {2, -1}}};
  const KgsScheme *schemes[] = {&kgs_ua1, &kgs_ua2, FILON2, FILON4, LOBATTO7};
  for (int s = 0; s < KGS_COUNT(schemes); s++) {
    Solution *due = schemes[s] == &kgs_ua1 ? plane_wave_of_ua1 : plane_wave;
    double error = error_at(&kgs_plane_wave, due, context, schemes[s], 1, 997);
    print_message("%s: %.1e\n", schemes[s]->name, error);
    assert_near(error, 0, 1e-10);
  }
}

/* The datum, moved by 2αqt, with the phase that it gains. */
static KgsPoint soliton(const KgsDatumContext *context, const double x[3], double t) {
  double alpha = context->model.alpha, c = context->model.c, q[3], moved[3];
  kgs_carrier_vector(context, q);
  for (int l = 0; l < 3; l++) moved[l] = x[l] - 2 * alpha * q[l] * t;
  double q2 = kgs_dot(q, q), kappa2 = c * c / (4 * (1 - 4 * alpha * alpha * q2 / (c * c)));
  KgsPoint point = kgs_soliton.at(context, moved);
  point.psi *= kgs_cis(alpha * (q2 + 4 * kappa2) * t);
  return point;
}

static void check_soliton(KgsDatumContext context, const KgsScheme *scheme, double order) {
  int64_t steps = order > 2 ? 8 : 2;
  double coarse = error_at(&kgs_soliton, soliton, context, scheme, 0.5, steps);
  double fine = error_at(&kgs_soliton, soliton, context, scheme, 0.5, 2 * steps);
  print_message("%s in %dD: %.1e, order %.2f\n", scheme->name, context.grid.dim, fine,
                log2(coarse / fine));
  assert_near(log2(coarse / fine), order, 0.15);
}

TEST(the_soliton_converges_in_1d_and_obliquely_in_2d_and_3d) {
  KgsDatumContext settings[] = {
      {box(48, 256, 0, 0), kgs_paper_model(1, 0.5), .options = {.mode = {3}}},
      {box(72, 192, 189, 0), kgs_paper_model(1, 0.5), .options = {.mode = {1, -1}}},
      {box(58, 81, 80, 80), kgs_paper_model(1, 0.5), .options = {.mode = {1, 1, -1}}}};
  for (int d = 0; d < 3; d++) {
    check_soliton(settings[d], &kgs_ua1, 1);
    check_soliton(settings[d], &kgs_ua2, 2);
    check_soliton(settings[d], FILON2, 2);
    if (d < 2) check_soliton(settings[d], FILON4, 4); // in 3D this grid would limit it
  }
  settings[0].model.alpha = 1;
  settings[0].options.mode[0] = 1;
  check_soliton(settings[0], FILON4, 4);
}

/* The largest relative drift of mass and energy, and the largest drift of momentum. */
static KgsInvariants drift(KgsDatumContext context, const KgsScheme *scheme, int t_end) {
  KgsStepper stepper = start_from_datum(&kgs_smooth, context);
  KgsInvariants first = kgs_stepper_observe(&stepper).invariants, most = {0};
  for (int t = 0; t < t_end; t++) {
    KgsInvariants now = run(&stepper, scheme, 1, 100);
    assert_true(kgs_invariants_are_finite(&now));
    most.mass = fmax(most.mass, fabs(now.mass / first.mass - 1));
    most.energy = fmax(most.energy, fabs(now.energy / first.energy - 1));
    for (int l = 0; l < 3; l++)
      most.momentum[0] = fmax(most.momentum[0], fabs(now.momentum[l] - first.momentum[l]));
  }
  finish(&stepper);
  print_message("%s: mass %.1e, energy %.1e, momentum %.1e\n", scheme->name, most.mass, most.energy,
                most.momentum[0]);
  return most;
}

TEST(filon4_keeps_mass_and_energy_to_t_200) {
  int64_t points[] = {64, 100, 256};
  for (int n = 0; n < KGS_COUNT(points); n++) {
    KgsDatumContext context = {.grid = box(2 * M_PI, points[n], 0, 0),
                               .model = kgs_paper_model(10, 0.5)};
    KgsInvariants most = drift(context, FILON4, 200);
    assert_near(most.mass, 0, 1e-11);
    assert_near(most.energy, 0, 1e-8);
    assert_near(most.momentum[0], 0, 1e-10);
  }
}

TEST(both_filon_schemes_keep_the_momentum_of_resolved_data) {
  KgsDatumContext line = {.grid = box(2 * M_PI, 128, 0, 0), .model = kgs_paper_model(1, 0.5)};
  KgsDatumContext square = {.grid = box(2 * M_PI, 64, 64, 0), .model = kgs_paper_model(2, 0.5)};
  const KgsScheme *filon[] = {FILON2, FILON4};
  for (int s = 0; s < 2; s++) {
    assert_near(drift(line, filon[s], 20).momentum[0], 0, 1e-10);
    assert_near(drift(square, filon[s], 1).momentum[0], 0, 1e-10);
  }
}

TESTS(cmocka_unit_test(the_carrier_is_right_at_c_ten_thousand),
      cmocka_unit_test(the_soliton_converges_in_1d_and_obliquely_in_2d_and_3d),
      cmocka_unit_test(filon4_keeps_mass_and_energy_to_t_200),
      cmocka_unit_test(both_filon_schemes_keep_the_momentum_of_resolved_data))
