/* The numbers of views, probes, integrals and shell spectra. */
#include "support.h"

#include "folder/names.h"
#include "reduced/frame.h"
#include "reduced/reduced.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_root(void) { return kgs_rank(MPI_COMM_WORLD) == 0; }

static KgsEntries list_of(const char *text, int dim) {
  KgsEntries list = {"-list", text, dim, NULL, 0};
  assert_ok(kgs_check_entries(&list));
  return list;
}

static KgsView view_of(const char *text, const KgsGrid *grid) {
  KgsView view;
  assert_ok(kgs_view_from_definition(text, grid, &view));
  return view;
}

/* A state that tells each point's index j. */
static KgsPoint label_of(const int64_t j[3]) {
  double n = (double)(j[0] + 100 * j[1] + 10000 * j[2]) + 0.1;
  return (KgsPoint){n, -n, CMPLX(3 * n, 4 * n)};
}

static void index_of(const KgsSlab *slab, int64_t i, int64_t j[3]) {
  for (int axis = 0; axis < 3; i /= slab->count[axis++])
    j[axis] = slab->start[axis] + i % slab->count[axis];
}

static KgsStepper labelled(KgsGrid grid, int threads) {
  KgsStepper stepper = make_stepper(grid, kgs_paper_model(1, 0.5), threads, false);
  const KgsSlab *slab = &stepper.step.space->layout.slab;
  for (int64_t i = 0, j[3]; i < slab->size; i++) {
    index_of(slab, i, j);
    kgs_put_point(stepper.step.space, i, label_of(j));
  }
  return stepper;
}

/* A position that is nearest to a random point, whose index goes to *j. */
static double near_point(uint64_t *seed, const KgsGrid *grid, int axis, int64_t *j) {
  *j = draw(seed, 0, grid->points[axis] - 1);
  double off = (double)draw(seed, *j > 0 ? -49 : 0, 49) / 100;
  return kgs_coordinate(grid, axis, *j) + off * grid->length[axis] / (double)grid->points[axis];
}

static void check_samples(const KgsView *view, const KgsSpace *space, const int64_t held[3],
                          int64_t stride) {
  KgsSlab part = kgs_view_part(view, &space->layout.slab);
  for (KgsQuantity q = 0; q < KGS_QUANTITIES; q++) {
    const void *values = kgs_view_values(view, q, space);
    for (int64_t i = 0, j[3]; i < part.size; i++) {
      index_of(&part, i, j);
      for (int axis = 0; axis < 3; axis++) j[axis] = held[axis] + j[axis] * stride;
      double n = label_of(j).z;
      double due = (double[]){n, -n, 3 * n, 4 * n, 5 * n, atan2(4, 3), 25 * n * n}[q];
      double found = view->single ? ((const float *)values)[i] : ((const double *)values)[i];
      assert_near(found / due, 1, view->single ? 6e-8 : 1e-15);
    }
  }
}

TEST(the_ranks_parts_make_up_any_view) {
  uint64_t seed = 21;
  for (int sample = 0; sample < 60; sample++) {
    KgsGrid grid = random_grid(&seed, 9);
    int64_t stride = draw(&seed, 1, 4), kept = draw(&seed, 0, grid.dim - 1), held[3] = {0}, due = 1;
    KgsLabel text =
        kgs_label("stride=%" PRId64 "%s", stride, sample % 2 ? " precision=double" : "");
    for (int axis = 0; axis < grid.dim; axis++)
      if (axis == kept || draw(&seed, 0, 1))
        due *= kgs_ceil_div(grid.points[axis], stride);
      else
        text = kgs_label("%s x%d=%.9g", text.text, axis + 1,
                         near_point(&seed, &grid, axis, &held[axis]));
    KgsView view = view_of(text.text, &grid);
    KgsStepper stepper = labelled(grid, 1 + sample % 3);
    check_samples(&view, stepper.step.space, held, stride);

    KgsSlab part = kgs_view_part(&view, &stepper.step.space->layout.slab);
    int64_t end,
        first = part.start[0] + view.points[0] * (part.start[1] + view.points[1] * part.start[2]);
    MPI_Scan(&part.size, &end, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    if (part.size > 0) assert_int_equal(first + part.size, end);
    if (kgs_rank(MPI_COMM_WORLD) == kgs_ranks(MPI_COMM_WORLD) - 1) assert_int_equal(end, due);
    finish(&stepper);
  }
}

TEST(probes_give_the_nearest_points_wherever_they_lie) {
  uint64_t seed = 22;
  for (int sample = 0; sample < 30; sample++) {
    enum { PROBES = 5 };
    KgsGrid grid = random_grid(&seed, 9);
    KgsText text = {0};
    int64_t j[PROBES][3] = {{0}};
    for (int p = 0; p < PROBES; p++)
      for (int axis = 0; axis < grid.dim; axis++) // the box's far corner is its first point
        kgs_append(&text, "%s%.9g", axis ? "," : ";",
                   p ? near_point(&seed, &grid, axis, &j[p][axis])
                     : grid.origin[axis] + grid.length[axis]);
    KgsEntries list = list_of(text.data, grid.dim);
    KgsGridPoint probes[PROBES];
    for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);)
      assert_ok(kgs_probe_read(&entry, &grid, &probes[entry.index]));
    KgsStepper stepper = labelled(grid, 1);
    double values[PROBES][KGS_FIELDS];
    kgs_fields_at(probes, PROBES, stepper.step.space, (double *)values);
    for (int p = 0; p < PROBES && is_root(); p++) {
      double n = label_of(j[p]).z, due[] = {n, -n, 3 * n, 4 * n};
      assert_memory_equal(values[p], due, sizeof due);
    }
    finish(&stepper);
    free(text.data);
  }
}

/* With |ψ|² = e^{−r²}: ∫|ψ|² = π^{d/2} and ∫r²|ψ|² = (d/2)π^{d/2}. */
TEST(integrals_of_a_gaussian_have_their_closed_forms) {
  for (int dim = 1; dim <= 3; dim++) {
    KgsGrid grid = {dim, {30, 31, 29}, {13, 13, 13}, {-6.5, -6.4, -6.6}};
    assert_ok(kgs_grid_check(&grid));
    KgsStepper stepper = make_stepper(grid, kgs_paper_model(1, 0.5), dim, false);
    KgsSpace *space = stepper.step.space;
    for (int64_t i = 0; i < space->layout.slab.size; i++) {
      double x[3];
      kgs_position(&grid, &space->layout.slab, i, x);
      kgs_put_point(space, i, (KgsPoint){x[0], 2, exp(-kgs_dot(x, x) / 2) * kgs_cis(0.3)});
    }
    KgsEntries list = list_of("density; density*r^2; t*z_t; z_field*x*psi_abs*psi_im", dim);
    KgsIntegrals integrals;
    assert_ok(kgs_integrals_read(&list, dim, &integrals));
    double mass = pow(M_PI, dim / 2.0), found[4];
    double due[] = {mass, dim * mass / 2, 14 * pow(13, dim), sin(0.3) * mass / 2};
    for (int again = 0; again < 2; again++) kgs_integrate(&integrals, space, NULL, 7, found);
    for (int f = 0; f < 4 && is_root(); f++) assert_near(found[f] / due[f], 1, 1e-14);
    kgs_integrals_clear(&integrals);
    finish(&stepper);
  }
}

static double *shell_norms(const KgsStepper *stepper) {
  KgsSpace *space = stepper->step.space;
  int64_t room = kgs_shell_room(kgs_shells(&space->layout.grid), space->options.threads);
  double *norms = malloc((size_t)room * sizeof *norms);
  kgs_shell_norms(space, &stepper->step.model, norms);
  return norms;
}

/* |k| = √14 is nearest to 4, and |q| = √6 to 2. The last term is the grid's highest mode. */
TEST(waves_fall_into_their_shells) {
  const double a = 0.7, b = 0.2, A = 0.4, B = 1.3, c = 3, k[3] = {1, -2, 3}, q[3] = {2, 1, -1};
  KgsGrid grid = box(2 * M_PI, 8, 10, 8);
  KgsStepper stepper = make_stepper(grid, kgs_paper_model(c, 0.5), 2, false);
  KgsSpace *space = stepper.step.space;
  for (int64_t i = 0; i < space->layout.slab.size; i++) {
    double x[3];
    kgs_position(&grid, &space->layout.slab, i, x);
    kgs_put_point(space, i,
                  (KgsPoint){A * cos(kgs_dot(q, x)), B * sin(kgs_dot(q, x)),
                             a * kgs_cis(kgs_dot(k, x)) + b + cos(4 * x[0] + 5 * x[1] + 4 * x[2])});
  }
  double due[9][2] = {[0][1] = b, [4][1] = a, [8][1] = 1}, *norms = shell_norms(&stepper);
  due[2][0] = sqrt((A * A + B * B / (c * c * (c * c + 6))) / 2);
  assert_int_equal(kgs_shells(&grid).count, 9);
  for (int n = 0; n < 18 && is_root(); n++)
    assert_near(norms[n] / pow(2 * M_PI, 1.5), due[n / 2][n % 2], 1e-14);
  free(norms);
  finish(&stepper);
}

/* On a 2:1 box every other mode of the long axis lies half-way between two shells. */
TEST(a_flat_spectrum_has_no_sawtooth_and_an_axis_of_one_point_sets_no_width) {
  KgsGrid grid = {3, {32, 4, 1}, {4 * M_PI, 2 * M_PI, 0.1}, {0}};
  KgsStepper stepper = make_stepper(grid, kgs_paper_model(1, 0.5), 1, false);
  KgsSpace *space = stepper.step.space;
  for (int64_t i = 0, j[3]; i < space->layout.slab.size; i++) {
    index_of(&space->layout.slab, i, j);
    kgs_put_point(space, i, (KgsPoint){0, 0, j[0] == 0});
  }
  double *norms = shell_norms(&stepper);
  assert_near(kgs_shells(&grid).width, 1, 1e-15);
  for (int n = 1; n < 8 && is_root(); n++) assert_near(norms[2 * n + 1] / norms[1], 2, 1e-13);
  free(norms);
  finish(&stepper);
}

/* Their checkpoints have an empty note. */
TEST(spectra_of_kgs_0_2_0_are_set_aside_only_where_their_shells_differ) {
  static const struct {
    KgsGrid grid;
    bool differ;
  } cases[] = {{{2, {8, 8, 1}, {4, 2, 1}, {0}}, true},
               {{2, {8, 1, 1}, {4, 3, 1}, {0}}, true},
               {{2, {8, 8, 1}, {5, 4, 1}, {0}}, false}};
  for (int c = 0; c < KGS_COUNT(cases); c++) {
    KgsPath path = kgs_path("spectra-XXXXXX");
    if (is_root()) assert_non_null(mkdtemp(path.text));
    MPI_Bcast(&path, sizeof path, MPI_BYTE, 0, MPI_COMM_WORLD);
    KgsFolder folder;
    assert_ok(kgs_folder_open(&folder, MPI_COMM_WORLD, path.text, false));
    KgsPath table = kgs_in_folder(&folder, KGS_SPECTRA_FILE).path;
    if (is_root()) assert_ok(kgs_replace_file(table.text, KGS_SPECTRA_HEADER "\n"));
    KgsSpectra spectra = {0};
    assert_ok(kgs_spectra_open(&spectra, &folder, &cases[c].grid, &(KgsRewind){.note = ""}));
    if (is_root()) {
      assert_ok(kgs_folder_remove(&folder,
                                  cases[c].differ ? KGS_SPECTRA_FILE ".kept1" : KGS_SPECTRA_FILE));
      assert_int_equal(rmdir(path.text), 0);
    }
    kgs_folder_close(&folder);
  }
}

TEST(the_shells_of_any_grid_add_up_to_the_mass) {
  uint64_t seed = 23;
  for (int sample = 0; sample < 30; sample++) {
    KgsGrid grid = random_grid(&seed, 11);
    KgsStepper stepper = labelled(grid, 1 + sample % 2);
    double *norms = shell_norms(&stepper), sum = 0;
    for (int64_t n = 0; n < kgs_shells(&grid).count; n++) sum += kgs_square(norms[2 * n + 1]);
    kgs_state_from_fields(stepper.step.space, &stepper.step.model);
    double mass = kgs_stepper_observe(&stepper).invariants.mass;
    if (is_root()) assert_near(sum / mass, 1, 1e-13);
    free(norms);
    finish(&stepper);
  }
}

static KgsPoint *after_steps(const KgsScheme *scheme, KgsGrid grid, bool watched) {
  KgsStepper stepper = start_from_datum(
      &kgs_rough,
      (KgsDatumContext){.grid = grid, .model = kgs_paper_model(2, 0.5), .options = {2, 1, {0}}});
  KgsView view = view_of("stride=1 precision=double", &grid);
  kgs_stepper_use(&stepper, (KgsMethod){scheme, 0.01, true});
  for (int step = 0; step < 3; step++) {
    kgs_stepper_advance(&stepper);
    if (!watched) continue;
    kgs_stepper_fill_fields(&stepper);
    free(shell_norms(&stepper));
    kgs_view_values(&view, KGS_OF_DENSITY, stepper.step.space);
  }
  if (!watched) kgs_stepper_observe(&stepper);
  KgsPoint *fields = copy_fields(stepper.step.space);
  finish(&stepper);
  return fields;
}

TEST(watching_changes_no_bit_of_any_scheme_and_sees_the_fields_of_a_snapshot) {
  for (int s = 0; kgs_scheme_name(s); s++) {
    const KgsScheme *scheme = kgs_scheme(kgs_scheme_name(s));
    KgsGrid grid = box(2 * M_PI, 10, s % 3 ? 9 : 0, s % 3 == 2 ? 5 : 0);
    KgsPoint *watched = after_steps(scheme, grid, true), *plain = after_steps(scheme, grid, false);
    KgsLayout layout = kgs_layout(&grid, kgs_ranks(MPI_COMM_WORLD), kgs_rank(MPI_COMM_WORLD), 1);
    assert_memory_equal(watched, plain, (size_t)layout.slab.size * sizeof *plain);
    free(watched);
    free(plain);
  }
}

/* Takes all that is due in one step, and checks that an exact cadence meets its multiples. */
static int64_t take_in_step(const KgsCadence *cadence, KgsMoment step, int64_t taken) {
  KgsMoment inside = step;
  for (inside.t = step.before; (inside.t = kgs_next_inside(cadence, &inside)) < INFINITY; taken++) {
    assert_true(kgs_is_inside(&inside) && kgs_is_due(cadence, &inside));
    assert_near((double)inside.t, cadence->t_start + (double)taken * cadence->every, 2e-9);
    KgsMoment beside = inside;
    beside.t = nextafter((double)inside.t, INFINITY);
    assert_false(kgs_is_due(cadence, &beside));
  }
  return taken + kgs_is_due(cadence, &step);
}

/* Steps of random lengths, which now and then end on a multiple, or within round-off of one. */
TEST(each_multiple_of_a_period_is_taken_once_whatever_the_steps) {
  uint64_t seed = 24;
  for (int sample = 0; sample < 400; sample++) {
    bool exact = sample >= 200, short_steps = sample % 2;
    double start = (double)draw(&seed, -2, 2) * pow(10, (double)draw(&seed, 0, exact ? 6 : 7)) / 3;
    KgsSettings settings = {.timing.t_start = start, .tolerance = exact ? 1e-6 : 0};
    KgsCadence cadence = kgs_cadence(&settings, (double)draw(&seed, 1, 99) / 100, 0);
    KgsMoment step = {.t = start};
    int64_t twentieths = 0, taken = 1;
    for (cadence.last_step = 0; twentieths < 1000;) {
      int64_t next = twentieths + draw(&seed, 1, short_steps ? 10 : 50);
      double t =
          nextafter(start + (double)next * cadence.every / 20, (double)draw(&seed, -1, 1) * 1e9);
      step = (KgsMoment){step.step + 1, step.t, t, t, false};
      assert_int_equal(kgs_is_due(&cadence, &step),
                       exact ? next % 20 == 0 : next / 20 > twentieths / 20);
      twentieths = next;
      step.is_end = twentieths >= 1000;
      taken = take_in_step(&cadence, step, taken);
    }
    settings.timing.t_end = (double)step.t;
    double foreseen = kgs_times_due(&cadence, &settings, step.step);
    if (exact) assert_int_equal(taken, 1 + kgs_ceil_div(twentieths, 20));
    assert_between(foreseen, (double)taken,
                   exact         ? (double)taken
                   : short_steps ? (double)taken + 1
                                 : 54);
  }
}

TEST(what_does_not_fit_is_refused_with_its_entry) {
  static const struct {
    KgsReducedOptions options;
    const char *words;
  } cases[] = {
      {{.views = "x1=0; top: x3=0"}, "-views, entry 2 (top), x3: a 2D grid has no such axis"},
      {{.views = "x2=-0.1"}, "x2: -0.1 lies outside the box, where x2 goes from 0 to 4"},
      {{.views = "x1=1 x2=1"}, "use -probes"},
      {{.views = "../up: x1=0"}, "cannot hold a /"},
      {{.views = "..: x1=0"}, "start with a dot"},
      {{.views = "x1=0; VIEW_1: x2=0"}, "entry 1 is called view_1 too"},
      {{.views = "stride=0"}, "stride"},
      {{.views = "fields=u"}, "psi_abs"},
      {{.probes = "1,1; 1,4.5"}, "-probes, entry 2: 4.5 lies outside"},
      {{.probes = "1,1", .integrals = "z_t_1: 1"}, "has a column z_t_1 already"},
      {{.integrals = "t: 1"}, "has a column t already"},
      {{.integrals = "@sum: 1"}, "spreadsheet"},
      {{.integrals = "1; rho"}, "-integrals, entry 2"},
  };
  for (int c = 0; c < KGS_COUNT(cases); c++) {
    KgsSettings settings = {
        .grid = box(4, 8, 8, 0), .space.threads = 1, .reduced = cases[c].options};
    assert_int_equal(kgs_reduced_check(MPI_COMM_WORLD, &settings), KGS_BAD_INPUT);
    if (!strstr(kgs_error_message(), cases[c].words)) fail_msg("%s", kgs_error_message());
  }
}

TESTS(cmocka_unit_test(the_ranks_parts_make_up_any_view),
      cmocka_unit_test(probes_give_the_nearest_points_wherever_they_lie),
      cmocka_unit_test(integrals_of_a_gaussian_have_their_closed_forms),
      cmocka_unit_test(waves_fall_into_their_shells),
      cmocka_unit_test(a_flat_spectrum_has_no_sawtooth_and_an_axis_of_one_point_sets_no_width),
      cmocka_unit_test(spectra_of_kgs_0_2_0_are_set_aside_only_where_their_shells_differ),
      cmocka_unit_test(the_shells_of_any_grid_add_up_to_the_mass),
      cmocka_unit_test(watching_changes_no_bit_of_any_scheme_and_sees_the_fields_of_a_snapshot),
      cmocka_unit_test(each_multiple_of_a_period_is_taken_once_whatever_the_steps),
      cmocka_unit_test(what_does_not_fit_is_refused_with_its_entry))
