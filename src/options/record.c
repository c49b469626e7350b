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

KgsStatus kgs_record_options(const KgsOptionDatabase *options, KgsParsedOptions *parsed) {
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
