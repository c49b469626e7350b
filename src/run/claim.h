/* A launch's hold on its folder, and the checkpoint that it goes on from. Nothing in the folder
 * changes until kgs_claim_prepare, so a start-up that fails leaves every file as it was. All of
 * this is collective. */
#pragma once

#include "formats/checkpoint.h"
#include "solver/settings.h"

typedef struct {
  MPI_Comm comm;
  KgsFolder folder;
  bool used;
  const char *checkpoint_name; /* of the file that `checkpoint` is from, or NULL */
  KgsCheckpoint checkpoint;
} KgsClaim;

/* Start from {.comm = comm}. Opens the folder where it exists, and locks it if `lock` is set. */
KgsStatus kgs_claim_folder(KgsClaim *claim, const char *folder, bool lock);

/* Opens the newest good checkpoint, if there is any. Fails if there are only damaged ones. */
KgsStatus kgs_claim_checkpoint(KgsClaim *claim);

/* Refuses to write over a run unasked, or over the run's own -init_file. */
KgsStatus kgs_claim_check(const KgsClaim *claim, const KgsSettings *settings);

/* Creates the folder, removes what the run will replace, and writes run.opts. */
KgsStatus kgs_claim_prepare(KgsClaim *claim, const KgsSettings *settings);

void kgs_claim_release(KgsClaim *claim);
