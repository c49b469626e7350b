#include "support.h"

#include "formats/snapshot.h"

#include <fftw3-mpi.h>

TEST(slabs_are_those_of_fftw) {
  fftw_mpi_init();
  for (int64_t planes = 1; planes < 20; planes++) {
    KgsGrid grid = box(1, 6, 7, planes);
    KgsLayout l = kgs_layout(&grid, kgs_ranks(MPI_COMM_WORLD), kgs_rank(MPI_COMM_WORLD), 1);
    ptrdiff_t count, start;
    fftw_mpi_local_size_3d(planes, 7, 6, MPI_COMM_WORLD, &count, &start);
    assert_int_equal(l.slab.count[2], count);
    if (count > 0) assert_int_equal(l.slab.start[2], start);
  }
}

static void check_cover(const KgsGrid *grid, int ranks, int threads) {
  int64_t points = 0, columns = 0;
  for (int rank = 0; rank < ranks; rank++) {
    KgsLayout l = kgs_layout(grid, ranks, rank, threads);
    KgsShare own = kgs_column_share(&l);
    assert_int_equal(l.planes.start * l.plane_size, points);
    assert_int_equal(own.start, columns);
    points += l.slab.size;
    columns += own.count;
    assert_true(l.slab.size <= l.array_size);
    if (own.count > 0) {
      assert_int_equal(kgs_mode_offset(&l, own.start, 0), 0);
      assert_between(kgs_mode_offset(&l, columns - 1, l.planes.total - 1), 0, l.array_size - 2);
    }
  }
  assert_int_equal(points, kgs_grid_size(grid));
  assert_int_equal(columns, (grid->points[0] / 2 + 1) * (grid->dim == 3 ? grid->points[1] : 1));
}

TEST(ranks_cover_any_grid_once) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 300; trial++) {
    KgsGrid grid = random_grid(&seed, 90);
    check_cover(&grid, (int)draw(&seed, 1, 100), (int)draw(&seed, 1, 8));
  }
}

TEST(sizes_and_offsets_hold_for_4096_cubed) {
  KgsGrid grid = box(1, 4096, 4096, 4096);
  int counts[] = {1, 3, 64, 1000, 4096, 5000};
  for (int c = 0; c < KGS_COUNT(counts); c++) check_cover(&grid, counts[c], 4);

  KgsLayout last = kgs_layout(&grid, 64, 63, 1);
  assert_int_equal(last.slab.size, INT64_C(1) << 30);
  assert_int_equal(kgs_slab_range(&last).start * last.plane_size, INT64_C(63) << 30);
  KgsSpaceOptions ten = {.arrays = 9, .threads = 1}; // and the spare
  assert_between(kgs_space_bytes(&last, &ten) / 0x1p30, 80, 82);
  double x[3];
  KgsLayout whole = kgs_layout(&grid, 1, 0, 1);
  kgs_position(&grid, &whole.slab, (INT64_C(1) << 36) - 1, x);
  assert_true(x[0] == 4095. / 4096 && x[1] == x[0] && x[2] == x[0]);
}

TEST(a_message_too_large_for_mpi_is_refused) {
  KgsGrid grid = box(1, 4096, 4096, 4096);
  KgsLayout few = kgs_layout(&grid, 16, 0, 1), enough = kgs_layout(&grid, 64, 0, 1);
  assert_int_equal(kgs_layout_check(&few), KGS_FAILED);
  assert_ok(kgs_layout_check(&enough));
}

TEST(a_rank_holds_only_its_share) {
  KgsGrid grids[] = {box(1, 256, 256, 0), box(1, 64, 64, 64)};
  for (int g = 0; g < 2; g++) {
    KgsLayout l = kgs_layout(&grids[g], 4, 0, 1);
    assert_between((double)l.array_size / (double)kgs_grid_size(&grids[g]), 0.25, 0.29);
  }
}

TEST(tiles_are_shared_evenly_and_every_column_knows_its_owner) {
  KgsGrid large = box(1, 32768, 32768, 0);
  KgsLayout first = kgs_layout(&large, 1024, 0, 1);
  assert_int_equal(first.tiles.owners, 1024);
  assert_between(kgs_column_share(&first).count, 17, 18);
  uint64_t seed = 6;
  for (int trial = 0; trial < 100; trial++) {
    KgsGrid grid = random_grid(&seed, 60);
    for (int ranks = (int)draw(&seed, 1, 40), rank = 0; rank < ranks; rank++) {
      KgsLayout l = kgs_layout(&grid, ranks, rank, 1);
      KgsShare own = kgs_column_share(&l);
      assert_true(l.tiles.count >= l.tiles.block - 1);
      for (int64_t j = 0; j < own.count; j++)
        assert_int_equal(kgs_column_owner(&l, own.start + j), rank);
    }
  }
}

static double bytes_a_point(const KgsScheme *scheme, KgsGrid grid, int ranks) {
  KgsSpaceOptions options = {.threads = 1};
  KgsModel model = kgs_paper_model(1, 0.5);
  kgs_scheme_reserve(scheme, &model, grid.dim, &options);
  KgsLayout l = kgs_layout(&grid, ranks, 0, 1);
  return kgs_space_bytes(&l, &options) / (double)l.slab.size;
}

TEST(the_schemes_keep_to_their_memory) {
  KgsGrid uneven = box(1, 256, 192, 160);
  assert_between(bytes_a_point(FILON2, uneven, 1), 80, 89);
  assert_between(bytes_a_point(FILON4, uneven, 1), 80, 92);
  assert_between(bytes_a_point(SPLIT6, uneven, 1), 80, 96);
  assert_between(bytes_a_point(LOBATTO7, uneven, 1), 96, 123);
  assert_between(bytes_a_point(FILON4, box(1, 1024, 1024, 1024), 512), 100, 139);
  assert_between(bytes_a_point(FILON4, box(1, 32768, 32768, 0), 1024), 100, 145);
}

TESTS(cmocka_unit_test(tiles_are_shared_evenly_and_every_column_knows_its_owner),
      cmocka_unit_test(the_schemes_keep_to_their_memory), cmocka_unit_test(slabs_are_those_of_fftw),
      cmocka_unit_test(ranks_cover_any_grid_once),
      cmocka_unit_test(sizes_and_offsets_hold_for_4096_cubed),
      cmocka_unit_test(a_message_too_large_for_mpi_is_refused),
      cmocka_unit_test(a_rank_holds_only_its_share))
