/* Checkpoints: the state as the stepper holds it, and all else that the run needs to go on bit for
 * bit. docs/files.md has the format. All of this is collective. */
#pragma once

#include "folder/folder.h"
#include "model/state.h"
#include "stepping/control.h"

enum { KGS_CHECKPOINT_VERSION = 3 };

typedef struct {
  KgsClock clock;
  KgsControl control;
  long double pending_tau;
  int64_t pending_filter;
  double unabsorbed; /* the time for which the layers have yet to act */
  double first_mass, first_energy;
  double write_seconds; /* how long the file before this one took to write */
} KgsCheckpointFigures;

typedef struct {
  KgsCheckpointFigures figures;
  char *pending_scheme; /* whose last kick the state lacks, or "" */
  char *options, *wisdom;
  char *views; /* how far each has got, in case its frames are moved away */
} KgsCheckpoint;

/* Moves the last checkpoint to second place once the new file, and all that was published before
 * it, are safely on the disk. */
KgsStatus kgs_checkpoint_write(KgsFolder *folder, const KgsSpace *space,
                               const KgsCheckpoint *checkpoint);

/* Verifies every byte, then reads all but the state. On failure, *damaged tells whether the fault
 * lies in the file's content. A newer format gives KGS_BAD_INPUT. */
KgsStatus kgs_checkpoint_open(const KgsFolder *folder, const char *name, KgsCheckpoint *checkpoint,
                              bool *damaged);

/* Reads the state, on any number of ranks. */
KgsStatus kgs_checkpoint_load(const KgsFolder *folder, const char *name, KgsSpace *space);

/* Frees the strings that kgs_checkpoint_open made. Local. */
void kgs_checkpoint_clear(KgsCheckpoint *checkpoint);
