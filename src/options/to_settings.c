#include "options/to_settings.h"

#include "options/record.h"
#include "options/value_text.h"
#include "reduced/reduced.h"
#include "stepping/clock.h"
#include "waves/ground.h"
#include "waves/waves.h"

#include <unistd.h>

/* One length, origin or width serves every axis. Mode numbers that are left out are 0. */
static void spread(KgsParsedOptions *v) {
  int dim = v->points.count;
  KgsList *box[] = {&v->length, &v->origin, &v->absorb};
  for (int b = 0; b < KGS_COUNT(box); b++)
    if (box[b]->count == 1) *box[b] = (KgsList){dim, {box[b]->of[0], box[b]->of[0], box[b]->of[0]}};
  while (v->mode.count > dim && v->mode.of[v->mode.count - 1] == 0) v->mode.count--;
  if (v->mode.count < dim) v->mode.count = dim;
}

/* So that run.opts repeats the run from any folder. */
static void make_absolute(char **path) {
  KgsPath here;
  if (!*path || **path == '/' || !getcwd(here.text, sizeof here.text)) return;
  char *absolute = kgs_format("%s/%s", here.text, *path);
  free(*path);
  *path = absolute;
}

static bool is_left_to_tolerance(const KgsOptionDatabase *options, const KgsOption *o) {
  return kgs_given(options, "-tolerance") && (o == kgs_option("-dt") || o == kgs_option("-scheme"));
}

KgsStatus kgs_parse_with_defaults(KgsOptionDatabase *options, KgsParsedOptions *parsed) {
  KGS_EACH_OPTION (o)
    if (o->kind == KGS_FORMULA && o->role == KGS_INITIAL && kgs_given(options, o->name))
      kgs_give_default(options, "-init", "zero");
  KGS_EACH_OPTION (o) {
    if (!o->fallback || is_left_to_tolerance(options, o)) continue;
    if (o->attribute == KGS_WIDER)
      KGS_TRY(kgs_parse_value(o, o->fallback, parsed));
    else
      kgs_give_default(options, o->name, o->fallback);
  }
  KGS_TRY(kgs_parse_given(options, parsed));
  KgsModel *model = &parsed->settings.model;
  if (!kgs_given(options, "-z_mass")) model->m = kgs_z_evolves(model) ? model->c : 1;
  spread(parsed);
  make_absolute(&parsed->settings.init_file);
  return KGS_OK;
}

static KgsStatus check_count(const char *name, const KgsList *list, int dim) {
  if (list->count == dim) return KGS_OK;
  return KGS_REFUSE("%s has %d numbers, but the grid has %d ax%ss; give one for each axis, with a "
                    "point and no comma for decimals",
                    name, list->count, dim, dim == 1 ? "i" : "e");
}

static KgsStatus resolve_grid(KgsParsedOptions *v) {
  KgsSettings *s = &v->settings;
  KgsGrid *grid = &s->grid;
  grid->dim = v->points.count;
  KGS_TRY(check_count("-length", &v->length, grid->dim));
  KGS_TRY(check_count("-origin", &v->origin, grid->dim));
  KGS_TRY(check_count("-init_mode", &v->mode, grid->dim));
  for (int axis = 0; axis < grid->dim; axis++) {
    grid->points[axis] = (int64_t)v->points.of[axis];
    grid->length[axis] = v->length.of[axis];
    grid->origin[axis] = v->origin.of[axis];
    s->datum_options.mode[axis] = (int64_t)v->mode.of[axis];
  }
  KGS_TRY(kgs_grid_check(grid));
  s->space.threads = (int)v->threads;
  s->space.rigor = (KgsRigor)v->rigor;
  s->space.exchange = (KgsExchange)v->exchange;
  return KGS_OK;
}

/* A formula that is the constant 0 is no potential, and leaves the paper's system as it is. */
static KgsStatus resolve_potential(KgsParsedOptions *v) {
  KgsSettings *s = &v->settings;
  KgsConstants constants = kgs_formula_constants(s);
  double value;
  s->model.has_potential =
      kgs_evaluate_constant(v->potential, &constants, &value) != KGS_OK || value != 0;
  s->potential = s->model.has_potential ? v->potential : NULL;
  return kgs_potential_check(s->potential, &constants, s->grid.dim);
}

static KgsStatus check_isolation(const KgsModel *model) {
  const char *needed = kgs_z_evolves(model)     ? "-c inf"
                       : model->m != 0          ? "-z_mass 0"
                       : model->g_gradient != 0 ? "-coupling_gradient 0"
                       : model->r != 1          ? "-power_z 1"
                                                : NULL;
  if (!needed) return KGS_OK;
  return KGS_REFUSE("-isolated solves Poisson's equation in free space, so it needs %s; give that, "
                    "or -isolated false%s",
                    needed, kgs_z_evolves(model) ? " and -absorb to let waves of z out" : "");
}

static KgsStatus resolve_model(const KgsOptionDatabase *options, KgsParsedOptions *v) {
  KgsModel *model = &v->settings.model;
  bool coupled = model->g != 0 || model->g_gradient != 0;
  KGS_TRY(kgs_model_check(model));
  if (v->isolated) KGS_TRY(check_isolation(model));
  if (!kgs_z_evolves(model) && coupled && !kgs_given(options, "-z_mass"))
    return KGS_REFUSE("-c inf needs -z_mass, as the mass of z is otherwise c; give -z_mass 0 for "
                      "Poisson's equation, a positive one for Yukawa's, or -coupling 0 for no z");
  if (!kgs_z_evolves(model) && model->gamma != 0)
    return KGS_REFUSE("-damping_z damps the motion of z, and with -c inf z has none of its own; "
                      "drop it, or give a finite -c");
  if (model->m > 0 && model->m < 1e-30)
    return KGS_REFUSE("-z_mass %g is too small to compute with; give 0, or at least 1e-30",
                      model->m);
  if ((model->g < 0 && model->g_gradient > 0) || (model->g > 0 && model->g_gradient < 0))
    return KGS_REFUSE("-coupling_gradient %g and -coupling %g have opposite signs, so that the "
                      "coupling changes its sign at some wavelength and the energy is not defined; "
                      "give them one sign, or make one 0",
                      model->g_gradient, model->g);
  if (v->isolated) kgs_isolate(model, &v->settings.grid);
  return resolve_potential(v);
}

static KgsStatus resolve_layers(KgsParsedOptions *v) {
  KgsSettings *s = &v->settings;
  KGS_TRY(check_count("-absorb", &v->absorb, s->grid.dim));
  for (int axis = 0; axis < s->grid.dim; axis++) {
    double width = v->absorb.of[axis], length = s->grid.length[axis];
    if (width == 0) continue;
    if (2 * width >= length)
      return KGS_REFUSE("-absorb %g at both ends would fill the axis x%d, whose length is %g; use "
                        "less than half of that",
                        width, axis + 1, length);
    if (width < length / (double)s->grid.points[axis])
      return KGS_REFUSE(
          "-absorb %g is thinner than a cell of the axis x%d; use several wavelengths, or 0", width,
          axis + 1);
    s->model.layers.width[axis] = width;
    s->model.layers.rate[axis] = v->absorb_rate > 0 ? v->absorb_rate : 20 / width;
  }
  return KGS_OK;
}

static KgsStatus resolve_stepping(const KgsOptionDatabase *options, KgsParsedOptions *v) {
  KgsTiming *timing = &v->settings.timing;
  if (kgs_given(options, "-scheme")) v->settings.scheme = kgs_scheme(kgs_scheme_name(v->scheme));
  if (!kgs_given(options, "-dt")) timing->dt = INFINITY;
  if (fabs(timing->t_end - timing->t_start) < 1e-15 * fabs(timing->t_start))
    timing->t_end = timing->t_start; // 0.3, for a snapshot at 3 · 0.1
  double duration = timing->t_end - timing->t_start;
  if (duration < 0)
    return KGS_REFUSE("-t_end %.15g lies before the start at t = %.15g; give a later -t_end",
                      timing->t_end, timing->t_start);
  if (v->steps > 0) timing->dt = duration / (double)v->steps;
  return KGS_OK;
}

/* Whether it is an exact solution of the paper's system. Those have a carrier wave. */
static bool is_exact(const KgsDatum *datum) {
  return datum == &kgs_soliton || datum == &kgs_plane_wave;
}

static void warn_if_unused(MPI_Comm comm, const KgsSettings *s) {
  const KgsDatumOptions *o = &s->datum_options;
  if (s->datum != &kgs_rough && (o->regularity != 2 || o->seed != 1))
    kgs_warn(comm, "-init_regularity and -init_seed do nothing without -init rough");
  for (int f = KGS_Z; f <= KGS_Z_T; f++)
    if (s->formulas[f] && !kgs_z_evolves(&s->model))
      kgs_warn(comm, "-init_%s is ignored, as with -c inf z follows |psi|^2 at once",
               kgs_field_names[f]);
  if (!is_exact(s->datum) && (o->mode[0] != 1 || o->mode[1] != 0 || o->mode[2] != 0))
    kgs_warn(comm, "-init_mode does nothing without -init soliton or plane_wave");
}

static KgsStatus check_waves(const char *text, const KgsDatumContext *context) {
  KgsWaves waves = {0};
  KgsStatus status = kgs_waves_read(text, context, &waves);
  free(waves.of);
  return status;
}

static KgsStatus check_initial(MPI_Comm comm, const KgsSettings *s) {
  KgsDatumContext context = kgs_datum_context(s);
  const char *builder;
  if (is_exact(s->datum) && !kgs_is_paper_system(&s->model))
    return KGS_REFUSE("-init %s solves the paper's system only, and the options describe another; "
                      "use %s",
                      s->datum->name,
                      s->datum == &kgs_soliton
                          ? "-init_waves, which computes the solitary waves of this one"
                          : "-init_psi_abs and -init_psi_arg to write the wave");
  KGS_TRY(kgs_formulas_check(s->formulas, &context, &builder));
  if (builder && s->datum == &kgs_zero)
    kgs_warn(comm,
             "%s uses the state as it is before any formula, and that is zero; to build on "
             "another, add -init, -init_waves, -init_ground or -init_file",
             builder);
  if (s->init_waves) KGS_TRY(check_waves(s->init_waves, &context));
  if (s->init_ground > 0) KGS_TRY(kgs_ground_check(&s->model));
  if (s->datum == &kgs_zero && s->formulas[KGS_PSI_ARG] && !s->formulas[KGS_PSI_ABS])
    return KGS_REFUSE("-init_psi_arg alone leaves psi at zero; add -init_psi_abs");
  if (s->init_file)
    KGS_TRY(kgs_input_check(comm, s->init_file, &s->input, &s->grid, kgs_z_evolves(&s->model)));
  if (s->datum && s->datum->check) KGS_TRY(s->datum->check(comm, &context));
  warn_if_unused(comm, s);
  return KGS_OK;
}

/* A refusal starts with the option at fault. Adds where that came from. */
static KgsStatus locate(const KgsOptionDatabase *options, KgsStatus status) {
  const char *message = kgs_error_message();
  const KgsOption *option =
      kgs_option(kgs_label("%.*s", (int)strcspn(message, " :,"), message).text);
  if (status == KGS_BAD_INPUT && option)
    kgs_set_message("%s%s", kgs_place_of(options, option), message);
  return status;
}

KgsStatus kgs_to_solver_settings(const KgsOptionDatabase *options, KgsParsedOptions *parsed,
                                 bool starting) {
  KgsSettings *s = &parsed->settings;
  s->datum = s->init_file || s->init_waves || s->init_ground > 0 ? NULL : kgs_datum(parsed->datum);
  KgsStatus status = resolve_grid(parsed);
  if (status == KGS_OK) status = resolve_model(options, parsed);
  if (status == KGS_OK) status = resolve_layers(parsed);
  if (status == KGS_OK) status = resolve_stepping(options, parsed);
  if (status == KGS_OK && parsed->absorb_rate > 0 && kgs_strongest_rate(&s->model.layers) == 0)
    kgs_warn(options->comm, "-absorb_rate does nothing without -absorb");
  if (status == KGS_OK && starting) status = check_initial(options->comm, s);
  if (status == KGS_OK) status = kgs_record_options(options, parsed);
  return locate(options, status);
}

KgsStatus kgs_to_settings(const KgsOptionDatabase *options, KgsParsedOptions *parsed,
                          bool starting) {
  KGS_TRY(kgs_to_solver_settings(options, parsed, starting));
  KGS_TRY(locate(options, kgs_check_stepping(&parsed->settings)));
  KGS_TRY(locate(options, kgs_reduced_check(options->comm, &parsed->settings)));
  kgs_warn_of_stepping(options->comm, &parsed->settings);
  return KGS_OK;
}
