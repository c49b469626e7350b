#include "support.h"

#include "base/hash.h"
#include "spectral/phase.h"
#include "spectral/resample.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static const KgsRealField F = {0};
static const KgsRealSpectrum F_HAT = {1};
static const KgsRealChannel VIA = KGS_REAL_CHANNEL(2);

static KgsSpace *make_space(KgsGrid grid, int threads) {
  KgsSpace *space;
  KgsSpaceOptions options = {.arrays = 5, .threads = threads};
  assert_ok(kgs_space_create(MPI_COMM_WORLD, &grid, &options, &space));
  return space;
}

static double noise(int64_t point) { return kgs_uniform(kgs_hash(7, (uint64_t)point)); }

static int64_t first_point(const KgsSpace *space) {
  return space->layout.planes.start * space->layout.plane_size;
}

static void fill_with_noise(KgsSpace *space) {
  for (int64_t i = 0; i < space->layout.slab.size; i++)
    kgs_values(space, F)[i] = noise(first_point(space) + i);
}

static void assert_holds_noise(const KgsSpace *space) {
  for (int64_t i = 0; i < space->layout.slab.size; i++)
    assert_near(kgs_values(space, F)[i], noise(first_point(space) + i), 1e-14);
}

static double complex fourier_sum(const KgsGrid *grid, const int64_t mode[3]) {
  double complex sum = 0;
  for (int64_t p = 0; p < kgs_grid_size(grid); p++) {
    double turns = 0;
    for (int64_t axis = 0, rest = p; axis < 3; rest /= grid->points[axis++])
      turns += (double)(mode[axis] * rest % grid->points[axis]) / (double)grid->points[axis];
    sum += noise(p) * kgs_cis(-2 * M_PI * turns);
  }
  return sum / (double)kgs_grid_size(grid);
}

/* At one mode in `every`. */
static void assert_fourier_sums(KgsGrid grid, int threads, int64_t every) {
  KgsSpace *space = make_space(grid, threads);
  const KgsLayout *l = &space->layout;
  fill_with_noise(space);
  kgs_forward(space, F, VIA, F_HAT);
  KgsShare own = kgs_column_share(l);
  for (int64_t index = 0, mode[3]; index < own.count * l->planes.total; index += every) {
    int64_t column = own.start + index / l->planes.total, row = index % l->planes.total;
    kgs_mode_at(l, column, row, mode);
    const double *found = kgs_coefficients(space, F_HAT) + kgs_mode_offset(l, column, row);
    assert_near(cabs(CMPLX(found[0], found[1]) - fourier_sum(&grid, mode)), 0, 1e-14);
  }
  kgs_space_destroy(space);
}

TEST(the_transform_is_the_fourier_sum_on_any_grid) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 40; trial++) assert_fourier_sums(random_grid(&seed, 11), 1, 1);
}

TEST(so_it_is_with_upright_parcels_of_short_and_long_rows) {
  KgsGrid grids[] = {box(1, 2, 33, 0),   box(1, 12, 37, 0),  box(1, 128, 32, 0),
                     box(1, 130, 35, 0), box(1, 256, 64, 0), box(1, 1024, 515, 0)};
  for (int g = 0; g < KGS_COUNT(grids); g++) {
    int64_t points = kgs_grid_size(&grids[g]);
    assert_true(kgs_layout(&grids[g], kgs_ranks(MPI_COMM_WORLD), 0, 1).upright);
    assert_fourier_sums(grids[g], 1 + g % 2, (points * points >> 22) | 1);
  }
}

TEST(there_and_back_is_the_identity_in_batches_and_on_threads) {
  KgsGrid grids[] = {box(1, 1001, 0, 0),   box(1, 300, 131, 0), box(1, 1, 500, 0),
                     box(1, 45, 37, 29),   box(1, 128, 100, 3), box(1, 96, 88, 24),
                     box(1, 512, 96, 0),   box(1, 70, 2, 0),    box(1, 600, 130, 0),
                     box(1, 1030, 515, 0), box(1, 4100, 40, 0)};
  for (int g = 0; g < KGS_COUNT(grids); g++) {
    for (int threads = 1; threads <= 3; threads += 2) {
      KgsSpace *space = make_space(grids[g], threads);
      fill_with_noise(space);
      kgs_forward(space, F, VIA, F_HAT);
      for (int64_t i = 0; i < space->layout.slab.size; i++) kgs_values(space, F)[i] = NAN;
      kgs_backward(space, F_HAT, VIA, F);
      assert_holds_noise(space);
      kgs_space_destroy(space);
    }
  }
}

static void resample(KgsSpace *from, KgsSpace *to) {
  kgs_forward(from, F, VIA, F_HAT);
  assert_ok(kgs_resample(from, F_HAT, to, F_HAT));
  kgs_backward(to, F_HAT, VIA, F);
}

TEST(refining_and_coarsening_again_is_the_identity) {
  uint64_t seed = 3;
  for (int trial = 0; trial < 40; trial++) {
    KgsGrid grid = random_grid(&seed, 10), finer = grid;
    for (int axis = 0; axis < grid.dim; axis++) finer.points[axis] += draw(&seed, 0, 7);
    KgsSpace *coarse = make_space(grid, 1), *fine = make_space(finer, 1);
    fill_with_noise(coarse);
    resample(coarse, fine);
    resample(fine, coarse);
    assert_holds_noise(coarse);
    kgs_space_destroy(coarse);
    kgs_space_destroy(fine);
  }
}

/* On 8×6×4 points, each cosine is the Nyquist mode of its axis. */
static double waves(const KgsSpace *space, int64_t i) {
  double x[3];
  kgs_position(&space->layout.grid, &space->layout.slab, i, x);
  return cos(4 * x[0]) * cos(3 * x[1]) * cos(2 * x[2]) + cos(4 * x[0]) * sin(x[1] - x[2]) +
         sin(x[0] + 2 * x[1]) * cos(2 * x[2]);
}

TEST(a_nyquist_mode_becomes_a_cosine) {
  KgsSpace *coarse = make_space(box(2 * M_PI, 8, 6, 4), 1);
  KgsSpace *fine = make_space(box(2 * M_PI, 13, 16, 9), 1);
  for (int64_t i = 0; i < coarse->layout.slab.size; i++)
    kgs_values(coarse, F)[i] = waves(coarse, i);
  resample(coarse, fine);
  for (int64_t i = 0; i < fine->layout.slab.size; i++)
    assert_near(kgs_values(fine, F)[i], waves(fine, i), 2e-14);
  kgs_space_destroy(coarse);
  kgs_space_destroy(fine);
}

TEST(turning_a_phase_is_exact_and_does_not_bias_the_modulus) {
  const KgsComplexField psi = {3};
  KgsSpace *space = make_space(box(1, 256, 256, 0), 1);
  int64_t size = space->layout.slab.size;
  double *theta = kgs_values(space, F), *re = space->arrays[3], *im = space->arrays[4];
  for (int power = -6; power <= 9; power++) {
    for (int64_t i = 0; i < size; i++) theta[i] = pow(10, power) * noise(i), re[i] = 1, im[i] = 0;
    KGS_SWEEP(kgs_over_points(space, 0, 0),
              kgs_turn(chunk, kgs_at(chunk, psi), kgs_at(chunk, F), kgs_at(chunk, psi)));
    long double bias = 0;
    for (int64_t i = 0; i < size; i++) {
      assert_near(cabs(CMPLX(re[i], im[i]) - kgs_cis(theta[i])), 0, 5e-16);
      bias += ((long double)re[i] * re[i] + (long double)im[i] * im[i] - 1) / size;
    }
    assert_near((double)bias, 0, 5e-17);
  }
  kgs_space_destroy(space);
}

/* In a child, since a fault ends the program. */
static bool aborts(KgsSpace *space, KgsLanes receive, KgsLanes send, KgsLanes also) {
  if (fork() == 0) {
    signal(SIGABRT, _exit);
    KGS_SWEEP(kgs_over_points(space, receive, KGS_TOGETHER(send, also)), (void)chunk);
    _exit(0);
  }
  int status;
  wait(&status);
  return WEXITSTATUS(status) == SIGABRT;
}

TEST(names_are_placed_in_turn_and_an_overlap_is_caught) {
#define WORK(NEW, REUSE) NEW(ComplexChannel, A) NEW(RealChannel, B) REUSE(RealChannel, C, A_IM)
  KGS_DECLARE(WORK, 1);
  assert_true(A.array == 1 && B.array == 3 && C.array == 2 && WORK_END == 4);
  KgsSpace *space;
  KgsGrid grid = box(1, 8, 0, 0);
  KgsSpaceOptions options = {.arrays = WORK_END, .threads = 1};
  assert_ok(kgs_space_create(MPI_COMM_SELF, &grid, &options, &space));
  assert_true(aborts(space, 0, A.lanes, C.lanes));
  assert_true(aborts(space, A.lanes, 0, 0));
  KGS_SWEEP(kgs_over_modes(space, 0, A.lanes), (void)chunk);
  assert_true(aborts(space, 0, C.lanes, 0));
  assert_false(aborts(space, A.lanes, B.lanes, C.lanes));
  kgs_space_destroy(space);
}

TESTS(cmocka_unit_test(names_are_placed_in_turn_and_an_overlap_is_caught),
      cmocka_unit_test(the_transform_is_the_fourier_sum_on_any_grid),
      cmocka_unit_test(so_it_is_with_upright_parcels_of_short_and_long_rows),
      cmocka_unit_test(there_and_back_is_the_identity_in_batches_and_on_threads),
      cmocka_unit_test(refining_and_coarsening_again_is_the_identity),
      cmocka_unit_test(a_nyquist_mode_becomes_a_cosine),
      cmocka_unit_test(turning_a_phase_is_exact_and_does_not_bias_the_modulus))
