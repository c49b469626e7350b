/* The public API: making a solver from options or as a copy, and changing its options. */
#include "api/handle.h"
#include "base/memory.h"
#include "options/from_input.h"
#include "options/to_settings.h"
#include "options/value_text.h"

#include <string.h>

static KgsStatus take_words(KgsOptionDatabase *options, const char *const *words) {
  int count = 0;
  while (words && words[count]) count++;
  return kgs_agree(options->comm, kgs_take_arguments(options, count, (char *const *)words));
}

/* A file may hold the program's options too, so that a run.opts serves as it is. */
static KgsStatus check_roles(const KgsOptionDatabase *options, bool creating) {
  KGS_EACH_OPTION (o) {
    if (!kgs_given(options, o->name) || o == kgs_option("-options_file")) continue;
    bool of_program = o->of_program || o->role >= KGS_PLACE;
    if (of_program && !*kgs_place_of(options, o))
      return KGS_REFUSE("%s is an option of the kgs program; a solver writes no files", o->name);
    if (!of_program && !creating && o->role != KGS_STEPPING)
      return KGS_REFUSE("%s is fixed once a solver is made; make another", o->name);
  }
  return KGS_OK;
}

/* A default of the stepping is left out, as it would bind a tolerance that is given later. */
static bool describes_solver(const KgsOption *o, const KgsOptionDatabase *with_defaults,
                             const KgsHandle *h) {
  if (o == kgs_option("-potential") && !h->parsed.settings.potential) return false;
  if (o->role == KGS_SYSTEM) return kgs_given(with_defaults, o->name);
  bool counts = o->role == KGS_STEPPING || o->role == KGS_TUNING || o == kgs_option("-define");
  return counts && !o->of_program && kgs_given(&h->given, o->name);
}

/* -steps counts from the first time, which these options do not give, so it becomes -dt. */
static char *describe(const KgsOptionDatabase *with_defaults, const KgsHandle *h) {
  KgsText text = {0};
  KGS_EACH_OPTION (o) {
    if (!describes_solver(o, with_defaults, h)) continue;
    bool is_count = o == kgs_option("-steps");
    if (is_count && h->parsed.settings.timing.dt == 0) continue;
    const KgsOption *shown = is_count ? kgs_option("-dt") : o;
    kgs_append(&text, "%s ", shown->name);
    kgs_append_value(&text, shown, &h->parsed);
    kgs_append(&text, "\n");
  }
  return text.data;
}

const char *kgs_solver_options(const KgsSolver *solver) { return kgs_handle(solver)->options; }

/* Adds the defaults to `options`, after a copy has gone to h->given. Where no scheme is given, each
 * advance checks the one that it takes. */
static KgsStatus resolve(KgsOptionDatabase *options, KgsHandle *h, bool starting) {
  KgsParsedOptions *parsed = &h->parsed;
  kgs_give_all(&h->given, options);
  if (parsed->settings.timing.t_start >= 1)
    kgs_give_default(options, "-t_end", kgs_show_number(parsed->settings.timing.t_start).text);
  KGS_TRY(kgs_parse_with_defaults(options, parsed));
  KGS_TRY(kgs_to_solver_settings(options, parsed, starting));
  h->options = describe(options, h);
  if (kgs_given(&h->given, "-scheme")) return kgs_check_stepping(&parsed->settings);
  parsed->settings.scheme = NULL;
  return KGS_OK;
}

static KgsStatus set_up(KgsHandle *h, KgsOptionDatabase *options, const char *const *words) {
  KGS_TRY(take_words(options, words));
  KGS_TRY(check_roles(options, true));
  KGS_TRY(kgs_parse_given(options, &h->parsed));
  if (h->parsed.settings.init_file) KGS_TRY(kgs_take_from_input(options, &h->parsed));
  KGS_TRY(resolve(options, h, true));
  h->in_force = h->parsed.settings;
  KGS_TRY(kgs_solver_open(&h->solver, options->comm, &h->in_force, NULL));
  kgs_space_cache_plans(kgs_solver_space(&h->solver));
  KGS_TRY(kgs_solver_start(&h->solver));
  h->is_observed = true;
  return KGS_OK;
}

KgsStatus kgs_solver_create_with(MPI_Comm comm, const char *const options[], KgsSolver **solver) {
  KgsHandle *h = kgs_zeroed(sizeof *h);
  h->given = kgs_database(MPI_COMM_SELF);
  KgsOptionDatabase database = kgs_database(comm);
  KgsStatus status = set_up(h, &database, options);
  kgs_database_clear(&database);
  if (status != KGS_OK) kgs_solver_destroy(&h->solver);
  *solver = status == KGS_OK ? &h->solver : NULL;
  return status;
}

KgsStatus kgs_solver_create(MPI_Comm comm, const KgsProblem *p, KgsSolver **solver) {
  *solver = NULL;
  KgsGrid grid = p->grid;
  KgsModel model = kgs_paper_model(p->c, p->dispersion != 0 ? p->dispersion : 0.5);
  KGS_TRY(kgs_grid_check(&grid));
  KGS_TRY(kgs_model_check(&model));
  KgsLabel points = kgs_show_points(&grid), threads = kgs_label("%d", p->threads ? p->threads : 1);
  KgsLabel length = kgs_show_numbers(grid.length, grid.dim), c = kgs_show_number(model.c);
  KgsLabel origin = kgs_show_numbers(grid.origin, grid.dim), alpha = kgs_show_number(model.alpha);
  // clang-format off
  const char *options[] = {
      "-grid", points.text,  "-length", length.text,  "-origin", origin.text,
      "-c", c.text,  "-dispersion", alpha.text,  "-dealias", p->dealias ? "true" : "false",
      "-init", "zero",  "-threads", threads.text,  "-fft_plan", p->fft_plan ? p->fft_plan : "measure",
      p->scheme ? "-scheme" : NULL, p->scheme, NULL};
  // clang-format on
  KGS_TRY(kgs_solver_create_with(comm, options, solver));
  (*solver)->health.is_silent = true; // such a solver prints nothing
  kgs_handle(*solver)->told_of_stepping = true;
  return KGS_OK;
}

static KgsStatus revise(const KgsHandle *h, KgsOptionDatabase *changes, const char *const *words,
                        KgsHandle *revised) {
  KGS_TRY(take_words(changes, words));
  KGS_TRY(check_roles(changes, false));
  kgs_give_all(changes, &h->given);
  revised->parsed.settings.timing.t_start = h->parsed.settings.timing.t_start;
  return resolve(changes, revised, false);
}

static void forget_options(KgsHandle *h) {
  kgs_database_clear(&h->given);
  kgs_parsed_clear(&h->parsed);
  free(h->options);
}

KgsStatus kgs_solver_configure(KgsSolver *solver, const char *const options[]) {
  KgsHandle *h = kgs_handle(solver), revised = {.given = kgs_database(MPI_COMM_SELF)};
  KgsOptionDatabase changes = kgs_database(kgs_solver_space(solver)->comm);
  KgsStatus status = revise(h, &changes, options, &revised);
  kgs_database_clear(&changes);
  forget_options(status == KGS_OK ? h : &revised);
  KGS_TRY(status);
  h->given = revised.given;
  h->parsed = revised.parsed;
  h->options = revised.options;
  h->in_force = h->parsed.settings;
  return KGS_OK;
}

/* By way of a checkpoint that stays in memory, so that the plans and a pending kick come along. */
static KgsStatus copy_into(KgsHandle *copy, KgsHandle *h, KgsOptionDatabase *changes) {
  KGS_TRY(revise(h, changes, NULL, copy));
  copy->in_force = copy->parsed.settings;
  KgsCheckpoint record = kgs_solver_record(&h->solver);
  KGS_TRY(kgs_solver_open(&copy->solver, changes->comm, &copy->in_force, &record));
  const KgsSpace *from = kgs_solver_space(&h->solver), *to = kgs_solver_space(&copy->solver);
  for (int part = 0; part < kgs_state_arrays(&copy->in_force.model); part++)
    memcpy(kgs_coefficients(to, (KgsRealSpectrum){part}),
           kgs_coefficients(from, (KgsRealSpectrum){part}),
           (size_t)kgs_state_size(&from->layout) * sizeof(double));
  copy->solver.health = h->solver.health;
  copy->solver.trial_steps = h->solver.trial_steps;
  copy->last_dt = h->last_dt;
  copy->last_scheme = h->last_scheme;
  copy->told_of_stepping = h->told_of_stepping;
  return KGS_OK;
}

KgsStatus kgs_solver_copy(KgsSolver *solver, KgsSolver **copy) {
  KgsHandle *h = kgs_zeroed(sizeof *h);
  h->given = kgs_database(MPI_COMM_SELF);
  KgsOptionDatabase changes = kgs_database(kgs_solver_space(solver)->comm);
  KgsStatus status = copy_into(h, kgs_handle(solver), &changes);
  kgs_database_clear(&changes);
  if (status != KGS_OK) kgs_solver_destroy(&h->solver);
  *copy = status == KGS_OK ? &h->solver : NULL;
  return status;
}

void kgs_solver_destroy(KgsSolver *solver) {
  if (!solver) return;
  kgs_solver_close(solver);
  forget_options(kgs_handle(solver));
  free(kgs_handle(solver));
}
