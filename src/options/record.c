#include "options/record.h"

#include "folder/names.h"
#include "options/tokens.h"
#include "options/value_text.h"

/* Appends the options in force whose role is from `first` to `last`, one on each line. */
static void append_options(KgsText *text, const KgsOptionDatabase *options,
                           const KgsParsedOptions *parsed, KgsRole first, KgsRole last) {
  KGS_EACH_OPTION (o) {
    if (o->role < first || o->role > last) continue;
    if (kgs_given(options, o->name)) {
      kgs_append(text, "%s ", o->name);
      kgs_append_value(text, o, parsed);
      kgs_append(text, "\n");
    } else if (o->role == KGS_STEPPING && o->kind == KGS_NUMBER && !o->rivals[0]) {
      kgs_append(text, "# %s is not set, so it follows -t_end\n", o->name);
    }
  }
}

static char *constants_of_potential(const KgsSettings *s) {
  KgsText text = {0};
  for (const KgsConstant *c = s->constants.of; c < s->constants.of + s->constants.count; c++)
    if (s->potential && kgs_mentions(s->potential, c->name))
      kgs_append(&text, "%s%s=%s", text.data ? "; " : "", c->name, kgs_show_number(c->value).text);
  return text.data;
}

static KgsAttribute as_attribute(const KgsOption *o, const KgsParsedOptions *parsed) {
  const void *value = (const char *)parsed + o->offset;
  const char *name = o->name + 1;
  const KgsList *list = value;
  switch (o->kind) {
  case KGS_FLAG:
    return (KgsAttribute){name, KGS_WHOLE_ATTRIBUTE, .numbers = {*(const bool *)value}};
  case KGS_NUMBER:
    return (KgsAttribute){name, KGS_REAL_ATTRIBUTE, .numbers = {*(const double *)value}};
  case KGS_NUMBERS:
    return (KgsAttribute){name, KGS_AXES_ATTRIBUTE,
                          .numbers = {list->of[0], list->of[1], list->of[2]}};
  default: // the potential
    return (KgsAttribute){name, KGS_TEXT_ATTRIBUTE,
                          .text = parsed->settings.potential ? parsed->settings.potential : "0"};
  }
}

static void list_attributes(KgsParsedOptions *parsed) {
  KgsSystemAttributes *system = &parsed->settings.attributes;
  *system = (KgsSystemAttributes){.wider = !kgs_is_paper_system(&parsed->settings.model)};
  KGS_EACH_OPTION (o) {
    if (!o->attribute || (o->attribute == KGS_WIDER && !system->wider)) continue;
    KgsAttribute a = as_attribute(o, parsed);
    if (o->attribute != KGS_LOSS || a.numbers[0] != 0 || a.numbers[1] != 0 || a.numbers[2] != 0)
      kgs_add_attribute(system, a);
  }
  parsed->constants_of_potential = constants_of_potential(&parsed->settings);
  if (parsed->constants_of_potential)
    kgs_add_attribute(system, (KgsAttribute){"define", KGS_TEXT_ATTRIBUTE,
                                             .text = parsed->constants_of_potential});
}

KgsStatus kgs_record_options(const KgsOptionDatabase *options, KgsParsedOptions *parsed) {
  list_attributes(parsed);
  KgsText state = {0}, record = {0}, run_opts = {0};
  append_options(&state, options, parsed, KGS_SYSTEM, KGS_STEPPING);
  append_options(&state, options, parsed, KGS_TUNING, KGS_TUNING);
  append_options(&record, options, parsed, KGS_SYSTEM, KGS_TUNING);
  kgs_append(&run_opts,
             KGS_OPTIONS_MARK "%s. To repeat this run: kgs -options_file run.opts -output DIR\n%s",
             kgs_version(), record.data);
  append_options(&run_opts, options, parsed, KGS_PLACE, KGS_PLACE);
  parsed->settings.state_record = state.data;
  parsed->settings.record = record.data;
  parsed->settings.run_opts = run_opts.data;
  if (run_opts.length <= KGS_LARGEST_OPTIONS_FILE) return KGS_OK;
  return KGS_REFUSE("the options are longer than the limit of %s in all; shorten their lists",
                    kgs_show_bytes(KGS_LARGEST_OPTIONS_FILE).text);
}
