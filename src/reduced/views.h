/* The views of -views as the run goes on: each has a name, a cadence and frames in views/NAME. */
#pragma once

#include "folder/rewind.h"
#include "formats/snapshot.h"
#include "reduced/cadence.h"

typedef struct {
  char name[KGS_LONGEST_NAME + 1];
  KgsView view;
  double given_period; /* or 0 */
  KgsCadence cadence;
  int64_t frames; /* so far */
} KgsViewWriter;

typedef struct {
  int count;
  KgsViewWriter *of;
} KgsViews;

/* Local. An entry without a name is called view_N, after its place in the list. Free views->of even
 * after a failure. */
KgsStatus kgs_views_read(KgsViews *views, const KgsSettings *settings);

/* Local. Fills folder->views for the run that the folder holds. */
KgsStatus kgs_views_find_own(KgsFolder *folder);

/* Collective. Rewinds every view of the run, even one that is no longer taken. Where a view has
 * changed in more than its period, the old frames are set aside. */
KgsStatus kgs_views_open(KgsViews *views, KgsFolder *folder, const KgsGrid *grid,
                         const KgsRewind *rewind);

/* Collective. Writes the fields as the frame with the number writer->frames. */
KgsStatus kgs_view_write(const KgsViewWriter *writer, KgsFolder *folder, const KgsSpace *space,
                         const KgsSnapshotLabel *label);

/* Local. Adds to a checkpoint's note how far each has got. */
void kgs_views_note(const KgsViews *views, KgsText *note);
