/* Ranks: 1. */
#include "support.h"

#include "stepping/clock.h"

TEST(a_step_that_divides_the_time_leaves_no_sliver) {
  assert_int_equal(kgs_steps_for(2, 1e-3), 2000);
  assert_int_equal(kgs_steps_for(0.3, 0.1), 3);
  assert_int_equal(kgs_steps_for(1, 0.3), 4);
  assert_int_equal(kgs_steps_for(1, 0.1 * (1 - 1e-8)), 11);
  assert_int_equal(kgs_steps_for(1e-20, 1), 1);
  assert_int_equal(kgs_steps_for(1, 1 / 3e9), INT64_C(3000000000));
}

TEST(any_schedule_hits_each_snapshot_in_steps_no_longer_than_dt) {
  uint64_t seed = 5;
  for (int trial = 0; trial < 500; trial++) {
    double start = (double)draw(&seed, -10, 30) / 10, every = (double)draw(&seed, 1, 70) / 100;
    int64_t hundredths = draw(&seed, 1, 300), legs = kgs_ceil_div(hundredths, llround(100 * every));
    KgsTiming timing = {start, start + (double)hundredths / 100, (double)draw(&seed, 1, 99) / 700,
                        every, 0};
    KgsClock clock = kgs_clock_start(start);
    int64_t snapshots = 0;
    while (!kgs_run_is_over(&clock, &timing)) {
      kgs_clock_prepare(&clock, &timing);
      assert_between((double)kgs_clock_tau(&clock), 1e-4, timing.dt * (1 + 1e-9));
      clock.step++;
      if (!kgs_leg_is_over(&clock)) continue;
      double due = ++snapshots == legs ? timing.t_end : start + (double)snapshots * every;
      assert_true(kgs_clock_time(&clock) == due);
    }
    assert_int_equal(snapshots, legs);
    assert_int_equal(kgs_clock_at_end(kgs_clock_start(start), &timing).step, clock.step);
  }
}

TEST(a_row_is_taken_at_the_first_step_that_reaches_it) {
  KgsTiming timing = {.t_end = 3, .dt = 0.03, .diagnostics_every = 0.1};
  KgsClock clock = kgs_clock_start(0);
  for (int64_t step = 1; step <= 100; step++) {
    kgs_clock_prepare(&clock, &timing);
    long double before = kgs_clock_time(&clock);
    clock.step++;
    assert_int_equal(kgs_row_is_due(&timing, before, kgs_clock_time(&clock)),
                     3 * step / 10 > 3 * (step - 1) / 10);
  }
}

TESTS(cmocka_unit_test(a_step_that_divides_the_time_leaves_no_sliver),
      cmocka_unit_test(any_schedule_hits_each_snapshot_in_steps_no_longer_than_dt),
      cmocka_unit_test(a_row_is_taken_at_the_first_step_that_reaches_it))
