/* What the unit tests share. Every test is collective over MPI_COMM_WORLD. */
#pragma once

#include "initial/datum.h"
#include "schemes/stepper.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define TESTS(...)                                                                                 \
  int main(void) {                                                                                 \
    const struct CMUnitTest tests[] = {__VA_ARGS__};                                               \
    begin_tests();                                                                                 \
    return end_tests(cmocka_run_group_tests(tests, NULL, NULL));                                   \
  }

void begin_tests(void);
int end_tests(int failures);

#define assert_ok(call) assert_string_equal((call) == KGS_OK ? "" : kgs_error_message(), "")

/* Fails on NaN too. */
#define assert_between(x, low, high) check_between(x, low, high, #x, __FILE__, __LINE__)
#define assert_near(x, due, within) assert_between(x, (due) - (within), (due) + (within))
void check_between(double x, double low, double high, const char *text, const char *file, int line);

#define FILON2 kgs_scheme("filon2")
#define FILON4 kgs_scheme("filon4")
#define LOBATTO7 kgs_scheme("lobatto7")
#define SPLIT6 kgs_scheme("split6")
#define TUNED6 kgs_scheme("tuned6")

/* Seeded, and the same on every rank. */
int64_t draw(uint64_t *seed, int64_t least, int64_t most);
KgsGrid random_grid(uint64_t *seed, int64_t most_points);

/* A grid with one length on every axis. An axis of 0 points is left out. */
KgsGrid box(double length, int64_t n1, int64_t n2, int64_t n3);

/* A stepper with room for any scheme. */
KgsStepper make_stepper(KgsGrid grid, KgsModel model, int threads, bool dealias);
KgsStepper start_from_datum(const KgsDatum *datum, KgsDatumContext context);
void finish(KgsStepper *stepper);

/* Takes `steps` steps over `duration`, then fills the fields. `run` has the filter. */
KgsInvariants run_with(KgsStepper *stepper, const KgsScheme *scheme, bool filter, double duration,
                       int64_t steps);
KgsInvariants run(KgsStepper *stepper, const KgsScheme *scheme, double duration, int64_t steps);

/* A copy of this rank's part of the four fields, which the caller frees. */
KgsPoint *copy_fields(const KgsSpace *space);

/* From a snapshot under tests/data, into the fields of a new stepper. */
KgsStepper read_snapshot(const char *name);

/* Between the fields and `other`: the largest difference in z, z_t/c² and ψ, */
double max_distance(const KgsStepper *stepper, const KgsPoint *other);

/* or the sum of the distances of u and ψ in the Sobolev norm of order r. This spoils the state. */
double sobolev_distance(KgsStepper *stepper, const KgsPoint *other, double r);
