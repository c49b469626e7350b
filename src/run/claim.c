#include "run/claim.h"

#include "io/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static KgsStatus look(KgsClaim *claim, const char *folder, bool lock) {
  struct stat about;
  claim->existed = stat(folder, &about) == 0;
  if (!claim->existed && errno != ENOENT)
    return KGS_REFUSE("-output %s: %s; choose another folder", folder, strerror(errno));
  if (!claim->existed) return KGS_OK;
  if (!S_ISDIR(about.st_mode))
    return KGS_REFUSE("-output %s is a file, not a folder; choose another name", folder);
  if (lock) KGS_TRY(kgs_lock(folder, &claim->lock));
  claim->used = kgs_folder_is_used(folder);
  return KGS_OK;
}

KgsStatus kgs_claim_folder(KgsClaim *claim, const char *folder, bool lock) {
  KGS_TRY(KGS_ON_ROOT(claim->comm, look(claim, folder, lock)));
  claim->existed = KGS_ROOT_SAYS(claim->comm, claim->existed);
  claim->used = KGS_ROOT_SAYS(claim->comm, claim->used);
  return KGS_OK;
}

KgsStatus kgs_claim_checkpoint(KgsClaim *claim, const char *folder) {
  static const char *const names[] = {KGS_CHECKPOINT_FILE, KGS_PREVIOUS_FILE};
  KgsPath damage = {""};
  for (int n = 0; n < KGS_COUNT(names); n++) {
    KgsPath path = kgs_in_folder(folder, names[n]);
    if (!KGS_ROOT_SAYS(claim->comm, kgs_exists(path.text))) continue;
    bool damaged;
    KgsStatus status = kgs_checkpoint_open(claim->comm, path.text, &claim->checkpoint, &damaged);
    if (status == KGS_FAILED && !damaged) // the file may be good, and going back would delete it
      return KGS_FAIL("%s; mend that, or remove the file to go on without it", kgs_error_message());
    if (status == KGS_BAD_INPUT) return status;
    if (status == KGS_OK) {
      if (damage.text[0]) kgs_warn(claim->comm, "%sgoing back to %s", damage.text, names[n]);
      claim->checkpoint_name = names[n];
      return KGS_OK;
    }
    damage = kgs_path("%s%.2000s; ", damage.text, kgs_error_message());
  }
  if (!damage.text[0]) return KGS_OK;
  return KGS_FAIL("no good checkpoint is left: %srestore one, or start from a snapshot with "
                  "-init_file and a new -output",
                  damage.text);
}

static KgsStatus refuse_used(const char *folder) {
  return KGS_REFUSE("-output %s already holds a run; add -resume to go on with it or -overwrite to "
                    "replace it, or choose another folder",
                    folder);
}

KgsStatus kgs_claim_check(const KgsClaim *claim, const KgsSettings *s) {
  if (claim->used && !s->overwrite && !s->resume) return refuse_used(s->output);
  if (claim->used && !s->resume &&
      KGS_ROOT_SAYS(claim->comm, kgs_exists(kgs_in_folder(s->output, KGS_STOP_FILE).text)))
    return KGS_REFUSE("-overwrite: %s/STOP would stop the new run at once; remove it first",
                      s->output);
  if (s->init_file && !claim->checkpoint_name &&
      KGS_ROOT_SAYS(claim->comm, kgs_folder_owns(s->output, s->init_file)))
    return KGS_REFUSE("-init_file %s would be deleted with the run in %s; copy it elsewhere, or "
                      "choose another -output",
                      s->init_file, s->output);
  return KGS_OK;
}

/* A run.opts that kgs did not write is the user's own. */
static KgsStatus spare_options(const char *folder) {
  KgsPath path = kgs_in_folder(folder, KGS_OPTIONS_FILE), kept = path;
  KgsText text = {0};
  kgs_read_file(path.text, 0, &text); // its first bytes are enough
  bool foreign = text.data && !kgs_starts_with(text.data, KGS_OPTIONS_MARK);
  free(text.data);
  if (!foreign) return KGS_OK;
  for (int n = 1; kgs_exists(kept.text); n++) kept = kgs_path("%s.kept%d", path.text, n);
  kgs_warn(MPI_COMM_SELF, "kgs did not write %s, so it is kept as %s", path.text, kept.text);
  return kgs_rename(path.text, kept.text);
}

static KgsStatus prepare(KgsClaim *claim, const KgsSettings *s) {
  if (!claim->existed) {
    KGS_TRY(kgs_make_folder(s->output));
    KGS_TRY(look(claim, s->output, true));
    if (claim->used) return refuse_used(s->output); // another launch got there first
  }
  claim->lock.remove = true;
  KGS_TRY(spare_options(s->output));
  if (!claim->checkpoint_name) {
    if (claim->used && s->resume)
      kgs_warn(MPI_COMM_SELF, "%s has no checkpoint, so the run starts again from the beginning",
               s->output);
    KGS_TRY(kgs_folder_clear(s->output));
  } else {
    // A damaged newest checkpoint must not push out the good one when the next is written.
    if (strcmp(claim->checkpoint_name, KGS_CHECKPOINT_FILE) != 0)
      KGS_TRY(kgs_folder_remove(s->output, KGS_CHECKPOINT_FILE));
    KGS_TRY(kgs_folder_rewind(s->output, claim->checkpoint.figures.clock.snapshots));
  }
  return kgs_replace_file(kgs_in_folder(s->output, KGS_OPTIONS_FILE).text, s->run_opts);
}

KgsStatus kgs_claim_prepare(KgsClaim *claim, const KgsSettings *settings) {
  return KGS_ON_ROOT(claim->comm, prepare(claim, settings));
}

void kgs_claim_release(KgsClaim *claim) {
  kgs_unlock(&claim->lock);
  kgs_checkpoint_clear(&claim->checkpoint);
}
