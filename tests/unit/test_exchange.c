/* The two ways in which ranks swap parcels, and the gradients that share them. */
#include "support.h"

#include "spectral/gradient.h"

#include <stdlib.h>

static KgsStepper rough_start(KgsGrid grid, const KgsScheme *scheme, KgsExchange way, int threads) {
  KgsDatumContext context = {
      .grid = grid, .model = kgs_paper_model(3, 0.5), .options = {.regularity = 1}};
  KgsSpaceOptions options = {.threads = threads, .exchange = way};
  kgs_scheme_reserve(scheme, &context.model, grid.dim, &options);
  KgsStepper stepper = {.step.model = context.model};
  assert_ok(kgs_space_create(MPI_COMM_WORLD, &grid, &options, &stepper.step.space));
  kgs_datum_fill(&kgs_rough, stepper.step.space, &context);
  kgs_state_from_fields(stepper.step.space, &context.model);
  return stepper;
}

static void assert_same_bits(KgsGrid grid, const KgsScheme *scheme, int threads) {
  KgsStepper by_fftw = rough_start(grid, scheme, KGS_EXCHANGE_FFTW, threads);
  KgsStepper by_post = rough_start(grid, scheme, KGS_EXCHANGE_OVERLAP, threads);
  assert_true(!by_post.step.space->spare && !by_fftw.step.space->post);
  assert_true(run(&by_fftw, scheme, 0.1, 1).energy == run(&by_post, scheme, 0.1, 1).energy);
  KgsPoint *fields = copy_fields(by_fftw.step.space);
  assert_true(max_distance(&by_post, fields) == 0);
  free(fields);
  finish(&by_fftw);
  finish(&by_post);
}

/* On 3 and 4 ranks, many of these leave a rank without planes, without tiles, or without both. */
TEST(both_ways_give_the_same_bits_on_any_grid) {
  uint64_t seed = 5;
  for (int index = 0; kgs_scheme_name(index); index++)
    for (int trial = 0; trial < 4; trial++)
      assert_same_bits(random_grid(&seed, 9), kgs_scheme(kgs_scheme_name(index)), 1);
  KgsGrid thin[] = {box(5, 40, 2, 0), box(5, 1, 9, 0), box(5, 2, 2, 0), box(5, 7, 5, 1)};
  for (int g = 0; g < KGS_COUNT(thin); g++) assert_same_bits(thin[g], FILON4, 1);
}

TEST(both_ways_give_the_same_bits_with_more_letters_than_can_be_under_way) {
  assert_same_bits(box(5, 64, 50, 61), FILON4, 1);
  assert_same_bits(box(5, 300, 211, 0), FILON4, 2);
}

TEST(both_ways_give_the_same_bits_with_upright_parcels) {
  uint64_t seed = 8;
  for (int trial = 0; trial < 12; trial++) {
    KgsGrid grid = box(5, 2 * draw(&seed, 1, 100), draw(&seed, 32, 90), 0);
    assert_true(kgs_layout(&grid, kgs_ranks(MPI_COMM_WORLD), 0, 1).upright);
    assert_same_bits(grid, FILON4, 1);
  }
}

TEST(one_node_takes_the_transpose_of_fftw) {
  KgsStepper stepper = rough_start(box(5, 8, 8, 0), FILON2, KGS_EXCHANGE_AUTO, 1);
  assert_int_equal(stepper.step.space->options.exchange, KGS_EXCHANGE_FFTW);
  finish(&stepper);
}

// clang-format off
#define WORK(NEW, REUSE)                                                                           \
  NEW(RealField, F)  NEW(RealSpectrum, F_HAT)  NEW(RealChannel, WITHIN)  NEW(RealChannel, ACROSS)
KGS_DECLARE(WORK, 0);
// clang-format on
#define G ((KgsRealGradient){WITHIN, ACROSS})

static const double K[] = {2, -1, 3};

static double phase(const KgsSpace *space, int64_t i) {
  double x[3];
  kgs_position(&space->layout.grid, &space->layout.slab, i, x);
  return K[0] * x[0] + K[1] * x[1] + K[2] * x[2] + 0.3;
}

/* Checks ∇ sin, and weighs each component by the number of its axis. */
static void check_and_weigh(KgsChunk *chunk) {
  for (int axis = 0; axis < KGS_COUNT(K) && axis < chunk->space->layout.grid.dim; axis++) {
    double *component = kgs_real_component(chunk, G, axis);
    for (int64_t i = 0; i < chunk->size; i++) {
      assert_near(component[i], K[axis] * cos(phase(chunk->space, chunk->in_array + i)), 1e-12);
      component[i] *= axis + 1;
    }
  }
}

TEST(a_gradient_goes_to_the_grid_and_a_divergence_comes_back) {
  KgsGrid grids[] = {box(2 * M_PI, 8, 0, 0), box(2 * M_PI, 7, 6, 0), box(2 * M_PI, 6, 5, 7),
                     box(2 * M_PI, 9, 4, 8), box(2 * M_PI, 48, 44, 40)};
  for (int g = 0; g < KGS_COUNT(grids); g++) {
    KgsSpace *space;
    KgsSpaceOptions options = {.arrays = WORK_END, .threads = 1};
    assert_ok(kgs_space_create(MPI_COMM_WORLD, &grids[g], &options, &space));
    double *f = kgs_values(space, F), factor = 0;
    for (int64_t i = 0; i < space->layout.slab.size; i++) f[i] = sin(phase(space, i));
    KgsLanes lanes = kgs_real_gradient_lanes(space, G);
    kgs_forward(space, F, WITHIN, F_HAT);
    KGS_SWEEP(kgs_over_modes(space, 0, lanes),
              kgs_send_real_gradient(chunk, kgs_at(chunk, F_HAT), G));
    KGS_SWEEP(kgs_over_points(space, lanes, lanes), check_and_weigh(chunk));
    KGS_SWEEP(kgs_over_modes(space, lanes, 0),
              kgs_copy(chunk, kgs_real_divergence(chunk, G), kgs_at(chunk, F_HAT)));
    kgs_backward(space, F_HAT, WITHIN, F);
    for (int axis = 0; axis < KGS_COUNT(K) && axis < grids[g].dim; axis++)
      factor -= (axis + 1) * K[axis] * K[axis];
    for (int64_t i = 0; i < space->layout.slab.size; i++)
      assert_near(f[i], factor * sin(phase(space, i)), 1e-10);
    kgs_space_destroy(space);
  }
}

/* The linker sends FFTW's transposes through this. */
static int transposes;
// NOLINTBEGIN(bugprone-reserved-identifier)
void __real_fftw_mpi_execute_r2r(void *plan, double *in, double *out);
void __wrap_fftw_mpi_execute_r2r(void *plan, double *in, double *out) {
  transposes++;
  __real_fftw_mpi_execute_r2r(plan, in, out);
}
// NOLINTEND(bugprone-reserved-identifier)

TEST(a_3d_step_of_filon4_transposes_20_arrays) {
  KgsStepper stepper = rough_start(box(5, 8, 8, 8), FILON4, KGS_EXCHANGE_FFTW, 1);
  run(&stepper, FILON4, 0.1, 1);
  transposes = 0;
  kgs_stepper_advance(&stepper);
  assert_int_equal(transposes, kgs_ranks(MPI_COMM_WORLD) > 1 ? 20 : 0);
  finish(&stepper);
}

TESTS(cmocka_unit_test(both_ways_give_the_same_bits_on_any_grid),
      cmocka_unit_test(both_ways_give_the_same_bits_with_more_letters_than_can_be_under_way),
      cmocka_unit_test(both_ways_give_the_same_bits_with_upright_parcels),
      cmocka_unit_test(one_node_takes_the_transpose_of_fftw),
      cmocka_unit_test(a_gradient_goes_to_the_grid_and_a_divergence_comes_back),
      cmocka_unit_test(a_3d_step_of_filon4_transposes_20_arrays))
