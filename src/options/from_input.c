#include "options/from_input.h"

KgsStatus kgs_take_from_input(KgsOptionDatabase *options, KgsParsedOptions *parsed) {
  KgsSettings *s = &parsed->settings;
  const KgsList *points = &parsed->points;
  KGS_TRY(kgs_input_inspect(options->comm, s->init_file, &s->input));
  const KgsInput *input = &s->input;
  const KgsGrid *grid = &input->grid;
  kgs_give_default(options, "-grid", kgs_show_points(grid).text);
  bool fits = points->count == 0 || points->count == grid->dim; // else -grid is about to be refused
  if (input->supplies.box && fits) {
    kgs_give_default(options, "-length", kgs_show_numbers(grid->length, grid->dim).text);
    kgs_give_default(options, "-origin", kgs_show_numbers(grid->origin, grid->dim).text);
  }
  if (input->supplies.c) kgs_give_default(options, "-c", kgs_show_number(input->model.c).text);
  if (input->supplies.dispersion)
    kgs_give_default(options, "-dispersion", kgs_show_number(input->model.alpha).text);
  s->timing.t_start = input->t;
  return KGS_OK;
}
