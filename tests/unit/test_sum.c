/* Sums over the ranks. */
#include "support.h"

#include "base/hash.h"

enum { COUNT = 2500 };

/* Of such different sizes that the order of the additions shows. */
static double term(int rank, int i) {
  if (rank >= kgs_ranks(MPI_COMM_WORLD)) return 0;
  uint64_t hash = kgs_hash((uint64_t)rank, (uint64_t)i);
  return ldexp(kgs_uniform(hash), (int)(hash % 20));
}

TEST(every_call_on_every_rank_adds_in_the_same_order) {
  assert_true(kgs_ranks(MPI_COMM_WORLD) <= 4);
  for (int count = 1; count <= COUNT; count += 147) {
    double values[COUNT + 1];
    for (int i = 0; i <= count; i++) values[i] = term(kgs_rank(MPI_COMM_WORLD), i);
    kgs_sum(MPI_COMM_WORLD, values, count);
    for (int i = 0; i < count; i++)
      assert_true(values[i] == (term(0, i) + term(1, i)) + (term(2, i) + term(3, i)));
    assert_true(values[count] == term(kgs_rank(MPI_COMM_WORLD), count));
  }
}

TESTS(cmocka_unit_test(every_call_on_every_rank_adds_in_the_same_order))
