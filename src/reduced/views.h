/* A view of -views as the run goes on: its name, its cadence and its frames in views/NAME. */
#pragma once

#include "formats/snapshot.h"
#include "formulas/entries.h"
#include "reduced/cadence.h"

typedef struct {
  char name[KGS_LONGEST_NAME + 1];
  KgsView view;
  KgsCadence cadence;
  int64_t frames; /* so far */
} KgsViewWriter;

/* Local. An entry without a name is called view_N, after its place in the list. */
KgsStatus kgs_view_writer_read(const KgsListEntry *entry, const KgsGrid *grid,
                               const KgsTiming *timing, KgsViewWriter *writer);

/* How far each view has got, for a checkpoint. The caller frees it. */
char *kgs_views_note(const KgsViewWriter *views, int count);

/* Collective. Brings every view in the folder back to `step`, even one that is no longer taken.
 * Where a view has changed in more than its period, the old frames are set aside. `note` is that
 * of the checkpoint, or NULL. */
KgsStatus kgs_views_open(KgsViewWriter *views, int count, KgsFolder *folder, const KgsGrid *grid,
                         int64_t step, const char *note);

/* Collective. Adds a frame of the fields. */
KgsStatus kgs_view_add_frame(KgsViewWriter *writer, KgsFolder *folder, const KgsSpace *space,
                             const KgsSnapshotLabel *label);
