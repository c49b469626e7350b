#include "options/from_input.h"

#include <stdlib.h>
#include <string.h>

static char *setting_of(const KgsOptionDatabase *options, const char *path, const KgsOption *o) {
  KgsSettingForm form = o->kind == KGS_FORMULA   ? KGS_AS_TEXT
                        : o->kind == KGS_NUMBERS ? KGS_AS_NUMBERS
                                                 : KGS_AS_NUMBER;
  return kgs_input_setting(options->comm, path, o->name + 1, form);
}

static void warn_of_losses(const KgsOptionDatabase *options, const char *path) {
  KgsText losses = {0};
  KGS_EACH_OPTION (o) {
    if (o->attribute != KGS_LOSS || kgs_given(options, o->name)) continue;
    char *text = setting_of(options, path, o);
    if (text && text[strspn(text, "0,")])
      kgs_append(&losses, " %s %s", o->name, kgs_show_excerpt(text).text);
    free(text);
  }
  if (losses.data)
    kgs_warn(options->comm,
             "-init_file %s comes from a run with%s, and such losses are not taken over; give them "
             "again to keep them, or as 0 to go on without",
             path, losses.data);
  free(losses.data);
}

/* The options' own constants win, as everywhere, but they may have been meant for something else.
 */
static KgsStatus take_constants(KgsOptionDatabase *options, const KgsSettings *s) {
  char *text = kgs_input_setting(options->comm, s->init_file, "define", KGS_AS_TEXT);
  KgsConstants recorded;
  KgsStatus status = kgs_define(text, &recorded);
  free(text);
  if (status != KGS_OK)
    return KGS_REFUSE("from -init_file %s: %s", s->init_file, kgs_error_message());
  for (int i = recorded.count - 1; i >= 0; i--) { // each default goes in front
    const KgsConstant *was = &recorded.of[i];
    const KgsConstant *is = kgs_constant(&s->constants, was->name);
    if (!is)
      kgs_give_default(options, "-define",
                       kgs_label("%s=%s", was->name, kgs_show_number(was->value).text).text);
    else if (is->value != was->value)
      kgs_warn(options->comm, "-define %s=%s changes the potential of -init_file %s, which had %s",
               was->name, kgs_show_number(is->value).text, s->init_file,
               kgs_show_number(was->value).text);
  }
  return KGS_OK;
}

static KgsStatus take_system(KgsOptionDatabase *options, const KgsSettings *s) {
  if (s->input.supplies.wider && !kgs_given(options, "-potential"))
    KGS_TRY(take_constants(options, s));
  KGS_EACH_OPTION (o) {
    bool offered =
        o->attribute == KGS_BASIC || (o->attribute == KGS_WIDER && s->input.supplies.wider);
    if (!offered || kgs_given(options, o->name)) continue;
    char *text = setting_of(options, s->init_file, o);
    if (!text && s->input.version >= 2)
      return KGS_REFUSE("-init_file %s has format_version 2, but lacks the attribute %s; give %s",
                        s->init_file, o->name + 1, o->name);
    if (text) kgs_give_default_from(options, s->init_file, o->name, text);
    free(text);
  }
  warn_of_losses(options, s->init_file);
  return KGS_OK;
}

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
  s->timing.t_start = input->t;
  return input->supplies.system ? take_system(options, s) : KGS_OK;
}
