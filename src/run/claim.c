#include "run/claim.h"

#include "folder/contents.h"
#include "folder/publish.h"
#include "reduced/views.h"

#include <stdlib.h>
#include <string.h>

KgsStatus kgs_claim_folder(KgsClaim *claim, const char *folder, bool lock) {
  KGS_TRY(kgs_folder_open(&claim->folder, claim->comm, folder, lock));
  KGS_TRY(KGS_ON_ROOT(claim->comm, kgs_views_find_own(&claim->folder)));
  claim->used = KGS_ROOT_SAYS(claim->comm, kgs_folder_is_used(&claim->folder));
  return KGS_OK;
}

KgsStatus kgs_claim_checkpoint(KgsClaim *claim) {
  static const char *const names[] = {KGS_CHECKPOINT_FILE, KGS_PREVIOUS_FILE};
  KgsPath damage = {""};
  for (int n = 0; n < KGS_COUNT(names); n++) {
    if (!KGS_ROOT_SAYS(claim->comm, kgs_folder_has(&claim->folder, names[n]))) continue;
    bool damaged;
    KgsStatus status = kgs_checkpoint_open(&claim->folder, names[n], &claim->checkpoint, &damaged);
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
      KGS_ROOT_SAYS(claim->comm, kgs_folder_has(&claim->folder, KGS_STOP_FILE)))
    return KGS_REFUSE("-overwrite: %s/STOP would stop the new run at once; remove it first",
                      s->output);
  bool takes_views = kgs_unless_none(s->reduced.views) != NULL;
  if (KGS_ROOT_SAYS(claim->comm, kgs_folder_borrows_views(&claim->folder, takes_views)))
    return KGS_REFUSE("%s/" KGS_VIEWS_FOLDER " leads through a link into another folder, "
                      "which this run would change; replace the link with a copy, or remove it",
                      s->output);
  if (s->init_file && !claim->checkpoint_name &&
      KGS_ROOT_SAYS(claim->comm, kgs_folder_owns(&claim->folder, s->init_file)))
    return KGS_REFUSE("-init_file %s would be deleted with the run in %s; copy it elsewhere, or "
                      "choose another -output",
                      s->init_file, s->output);
  return KGS_OK;
}

/* A run.opts that kgs did not write is the user's own. */
static KgsStatus spare_options(const KgsFolder *folder) {
  KgsText text = {0};
  kgs_read_file(kgs_in_folder(folder, KGS_OPTIONS_FILE).path.text, 0, &text); // its first bytes
  bool foreign = text.data && !kgs_starts_with(text.data, KGS_OPTIONS_MARK);
  free(text.data);
  return foreign ? kgs_set_aside(folder, KGS_OPTIONS_FILE, "was not written by kgs") : KGS_OK;
}

/* The run died before its first checkpoint, or a user has tidied the checkpoints away. */
static KgsStatus start_again(KgsFolder *folder) {
  const char *path = folder->path.text;
  bool keep = kgs_folder_has_results(folder);
  KgsPath kept = kgs_free_name(folder, "");
  KGS_TRY(keep ? kgs_folder_clear_into(folder, kept.text) : kgs_folder_clear(folder));
  kgs_warn(MPI_COMM_SELF, "%s has no checkpoint, so the run starts again from the beginning%s",
           path,
           keep ? kgs_path("; its results so far are kept in %s/%s", path, kept.text).text : "");
  return KGS_OK;
}

static KgsStatus clear(KgsClaim *claim, const KgsSettings *s) {
  KgsFolder *folder = &claim->folder;
  if (!claim->checkpoint_name)
    return claim->used && s->resume ? start_again(folder) : kgs_folder_clear(folder);
  // A damaged newest checkpoint must not push out the good one when the next is written.
  if (strcmp(claim->checkpoint_name, KGS_CHECKPOINT_FILE) != 0)
    KGS_TRY(kgs_folder_remove(folder, KGS_CHECKPOINT_FILE));
  return kgs_folder_rewind(folder, claim->checkpoint.figures.clock.snapshots);
}

static KgsStatus prepare(KgsClaim *claim, const KgsSettings *s) {
  KgsFolder *folder = &claim->folder;
  if (!claim->used && kgs_folder_is_used(folder))
    return refuse_used(s->output); // another launch got there first
  folder->lock.remove = true;
  KGS_TRY(spare_options(folder));
  KGS_TRY(clear(claim, s));
  if (s->reduced.views || folder->views.count > 0) KGS_TRY(kgs_folder_write_views(folder));
  return kgs_publish_bytes(folder, KGS_OPTIONS_FILE, s->run_opts, (int64_t)strlen(s->run_opts),
                           KGS_AT_ONCE);
}

KgsStatus kgs_claim_prepare(KgsClaim *claim, const KgsSettings *settings) {
  if (!claim->folder.is_open) KGS_TRY(kgs_folder_create(&claim->folder));
  return KGS_ON_ROOT(claim->comm, prepare(claim, settings));
}

void kgs_claim_release(KgsClaim *claim) {
  kgs_folder_close(&claim->folder);
  kgs_checkpoint_clear(&claim->checkpoint);
}
