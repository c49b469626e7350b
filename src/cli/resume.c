#include "cli/resume.h"

#include "cli/resolve.h"
#include "cli/values.h"
#include "io/folder.h"
#include "run/schedule.h"

/* One side of the comparison: the run in the folder, or this launch. */
typedef struct {
  KgsChoices *choices;
  KgsValues values;
} Side;

static KgsStatus read_recorded(KgsChoices *recorded, const KgsClaim *claim, const char *folder) {
  if (claim->checkpoint_name)
    return kgs_choose_from_text(recorded, claim->checkpoint_name, claim->checkpoint.options);
  KgsPath path = kgs_in_folder(folder, KGS_OPTIONS_FILE);
  if (KGS_ROOT_SAYS(claim->comm, kgs_exists(path.text)))
    return kgs_choose_from_file(recorded, path.text);
  return KGS_REFUSE("-resume: %s holds output, but no checkpoint and no run.opts; use -overwrite "
                    "in place of -resume, or choose another -output",
                    folder);
}

static char *shown(const Side *side, const KgsOption *o) {
  KgsText text = {0};
  if (!kgs_chosen(side->choices, o->name)) return kgs_format("no %s", o->name);
  kgs_append(&text, "%s ", o->name);
  kgs_append_value(&text, o, &side->values);
  return text.data;
}

static KgsStatus compare(const KgsClaim *claim, const char *folder, const KgsOption *o,
                         const Side *old, const Side *new) {
  char *was = shown(old, o), *is = shown(new, o);
  bool same = strcmp(was, is) == 0;
  const char *old_file = old->values.settings.init_file, *file = new->values.settings.init_file;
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

/* A recorded -steps counts to the recorded -t_end. For another -t_end, keep the step instead. */
static KgsStatus keep_step(const KgsClaim *claim, const Side *old, Side *new) {
  if (!claim->checkpoint_name || old->values.steps == 0 || !kgs_chosen(new->choices, "-t_end"))
    return KGS_OK;
  KGS_TRY(kgs_parse_choices(new->choices, &new->values));
  double t_end = old->values.settings.timing.t_end;
  double dt = (t_end - claim->checkpoint.figures.clock.t_start) / (double)old->values.steps;
  if (new->values.settings.timing.t_end != t_end && dt > 0)
    kgs_choose_default(new->choices, "-dt", kgs_show_number(dt).text);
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
  KGS_TRY(read_recorded(old->choices, claim, folder));
  if (claim->checkpoint_name) kgs_choose_default(old->choices, "-filter", "false"); // as in 0.1.0
  KGS_TRY(kgs_parse_with_defaults(old->choices, &old->values));
  KGS_TRY(keep_step(claim, old, new));
  const KgsOption *end = kgs_options + KGS_OPTIONS;
  for (const KgsOption *o = kgs_options; o < end; o++)
    if (o->role <= KGS_TUNING && kgs_chosen(old->choices, o->name))
      kgs_choose_default(new->choices, o->name, kgs_chosen(old->choices, o->name));
  KGS_TRY(kgs_parse_with_defaults(new->choices, &new->values));
  KgsRole fixed = claim->checkpoint_name ? KGS_INITIAL : KGS_STEPPING;
  for (const KgsOption *o = kgs_options; o < end; o++)
    if (o->role <= fixed) KGS_TRY(compare(claim, folder, o, old, new));
  return check_t_end(claim, folder, &new->values.settings.timing);
}

KgsStatus kgs_inherit_options(KgsChoices *choices, KgsClaim *claim, const char *folder) {
  if (!claim->used) return KGS_OK;
  KGS_TRY(kgs_claim_checkpoint(claim, folder));
  KgsChoices recorded = kgs_choices(choices->comm);
  Side old = {.choices = &recorded}, new = {.choices = choices};
  KgsStatus status = inherit(claim, folder, &old, &new);
  kgs_values_clear(&old.values);
  kgs_values_clear(&new.values);
  kgs_choices_clear(&recorded);
  return status;
}
