#include "cli/resume.h"

#include "folder/names.h"
#include "options/to_settings.h"
#include "options/value_text.h"
#include "stepping/clock.h"

/* One side of the comparison: the run in the folder, or this launch. */
typedef struct {
  KgsOptionDatabase *options;
  KgsParsedOptions parsed;
} Side;

static KgsStatus read_recorded(KgsOptionDatabase *recorded, const KgsClaim *claim,
                               const char *folder) {
  if (claim->checkpoint_name)
    return kgs_take_text(recorded, claim->checkpoint_name, claim->checkpoint.options);
  KgsPath path = kgs_in_folder(&claim->folder, KGS_OPTIONS_FILE).shown;
  if (KGS_ROOT_SAYS(claim->comm, kgs_exists(path.text))) return kgs_take_file(recorded, path.text);
  return KGS_REFUSE("-resume: %s holds output, but no checkpoint and no run.opts; use -overwrite "
                    "in place of -resume, or choose another -output",
                    folder);
}

static char *shown(const Side *side, const KgsOption *o) {
  KgsText text = {0};
  if (!kgs_given(side->options, o->name) && o->attribute != KGS_WIDER)
    return kgs_format("no %s", o->name);
  kgs_append(&text, "%s ", o->name);
  kgs_append_value(&text, o, &side->parsed);
  return text.data;
}

static KgsStatus compare(const KgsClaim *claim, const char *folder, const KgsOption *o,
                         const Side *old, const Side *new) {
  char *was = shown(old, o), *is = shown(new, o);
  bool same = strcmp(was, is) == 0;
  const char *old_file = old->parsed.settings.init_file, *file = new->parsed.settings.init_file;
  if (!same && claim->checkpoint_name && o->kind == KGS_PATH && old_file && file) {
    same = strcmp(basename(old_file), basename(file)) == 0; // it may have moved with the run
    if (same)
      kgs_warn(claim->comm, "-init_file is not read again; the run began from %s", old_file);
  }
  if (!same && claim->checkpoint_name)
    kgs_set_message("-resume: the run in %s has %.200s, not %.200s; to change that, start a new "
                    "run from one of its snapshots with -init_file",
                    folder, was, is);
  else if (!same)
    kgs_set_message(
        "-resume: %s has no checkpoint, and its run.opts describes another run, with "
        "%.200s, not %.200s; use -overwrite in place of -resume, or choose another -output",
        folder, was, is);
  free(was);
  free(is);
  return same ? KGS_OK : KGS_BAD_INPUT;
}

/* A number is compared by its value, but a formula or list by its text. So a constant may change
 * unless one of those names it. */
static KgsStatus compare_constants(const char *folder, const KgsOption *o, const Side *old,
                                   const Side *new) {
  const KgsConstants *before = &old->parsed.settings.constants;
  const char *text = kgs_given(old->options, o->name);
  if (!text || (o->kind != KGS_FORMULA && o->kind != KGS_ENTRIES)) return KGS_OK;
  for (const KgsConstant *was = before->of; was < before->of + before->count; was++) {
    const KgsConstant *is = kgs_constant(&new->parsed.settings.constants, was->name);
    if (is && is->value != was->value && kgs_mentions(text, was->name))
      return KGS_REFUSE("-resume: the run in %s has -define %s=%s, not %s, and its %s uses that; "
                        "to change it, start a new run",
                        folder, was->name, kgs_show_number(was->value).text,
                        kgs_show_number(is->value).text, o->name);
  }
  return KGS_OK;
}

/* A recorded -steps counts to the recorded -t_end. For another -t_end, keep the step instead. */
static KgsStatus keep_step(const KgsClaim *claim, const Side *old, Side *new) {
  if (!claim->checkpoint_name || old->parsed.steps == 0 || !kgs_given(new->options, "-t_end"))
    return KGS_OK;
  KGS_TRY(kgs_parse_given(new->options, &new->parsed));
  double t_end = old->parsed.settings.timing.t_end;
  double dt = (t_end - claim->checkpoint.figures.clock.t_start) / (double)old->parsed.steps;
  if (new->parsed.settings.timing.t_end != t_end && dt > 0)
    kgs_give_default(new->options, "-dt", kgs_show_number(dt).text);
  return KGS_OK;
}

static KgsStatus check_t_end(const KgsClaim *claim, const char *folder, const KgsTiming *timing) {
  const KgsClock *clock = &claim->checkpoint.figures.clock;
  long double t = kgs_clock_time(clock);
  if (!claim->checkpoint_name || timing->t_end >= t - KGS_SLACK * kgs_clock_tau(clock))
    return KGS_OK;
  return KGS_REFUSE(
      "-t_end %.12g lies before the checkpoint in %s, at t = %.12g; give a later -t_end",
      timing->t_end, folder, (double)t);
}

static KgsStatus inherit(const KgsClaim *claim, const char *folder, Side *old, Side *new) {
  KGS_TRY(read_recorded(old->options, claim, folder));
  if (claim->checkpoint_name) kgs_give_default(old->options, "-filter", "false"); // as in 0.1.0
  KGS_TRY(kgs_parse_with_defaults(old->options, &old->parsed));
  if (kgs_given(old->options, "-define"))
    kgs_give_default(new->options, "-define", kgs_given(old->options, "-define"));
  KGS_TRY(keep_step(claim, old, new));
  kgs_give_all(new->options, old->options);
  KGS_TRY(kgs_parse_with_defaults(new->options, &new->parsed));
  KgsRole fixed = claim->checkpoint_name ? KGS_INITIAL : KGS_STEPPING;
  KGS_EACH_OPTION (o) {
    if (o == kgs_option("-define")) continue;
    if (o->role <= fixed) KGS_TRY(compare(claim, folder, o, old, new));
    KGS_TRY(compare_constants(folder, o, old, new));
  }
  return check_t_end(claim, folder, &new->parsed.settings.timing);
}

KgsStatus kgs_inherit_options(KgsOptionDatabase *options, KgsClaim *claim, const char *folder) {
  if (!claim->used) return KGS_OK;
  KGS_TRY(kgs_claim_checkpoint(claim));
  KgsOptionDatabase recorded = kgs_database(options->comm);
  Side old = {.options = &recorded}, new = {.options = options};
  KgsStatus status = inherit(claim, folder, &old, &new);
  kgs_parsed_clear(&old.parsed);
  kgs_parsed_clear(&new.parsed);
  kgs_database_clear(&recorded);
  return status;
}
