/* The public API: making a solver from options, and changing them. */
#include "api/handle.h"
#include "base/memory.h"
#include "options/from_input.h"
#include "options/to_settings.h"
#include "options/value_text.h"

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

/* Adds the defaults to `options`, after a copy has gone to `given`. Where no scheme is given, each
 * advance checks the one that it takes. */
static KgsStatus settle(KgsOptionDatabase *options, KgsOptionDatabase *given,
                        KgsParsedOptions *parsed, bool starting) {
  kgs_give_all(given, options);
  if (parsed->settings.timing.t_start >= 1)
    kgs_give_default(options, "-t_end", kgs_show_number(parsed->settings.timing.t_start).text);
  KGS_TRY(kgs_parse_with_defaults(options, parsed));
  KGS_TRY(kgs_to_solver_settings(options, parsed, starting));
  if (kgs_given(given, "-scheme")) return kgs_check_stepping(&parsed->settings);
  parsed->settings.scheme = NULL;
  return KGS_OK;
}

static KgsStatus set_up(KgsHandle *h, KgsOptionDatabase *options, const char *const *words) {
  KGS_TRY(take_words(options, words));
  KGS_TRY(check_roles(options, true));
  KGS_TRY(kgs_parse_given(options, &h->parsed));
  if (h->parsed.settings.init_file) KGS_TRY(kgs_take_from_input(options, &h->parsed));
  KGS_TRY(settle(options, &h->given, &h->parsed, true));
  h->in_force = h->parsed.settings;
  KGS_TRY(kgs_solver_open(&h->solver, options->comm, &h->in_force, NULL));
  kgs_space_cache_plans(kgs_solver_space(&h->solver));
  return kgs_solver_start(&h->solver);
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
  return settle(changes, &revised->given, &revised->parsed, false);
}

static void forget_options(KgsHandle *h) {
  kgs_database_clear(&h->given);
  kgs_parsed_clear(&h->parsed);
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
  h->in_force = h->parsed.settings;
  return KGS_OK;
}

void kgs_solver_destroy(KgsSolver *solver) {
  if (!solver) return;
  kgs_solver_close(solver);
  forget_options(kgs_handle(solver));
  free(kgs_handle(solver));
}
