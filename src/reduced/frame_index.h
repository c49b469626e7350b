/* The frames that a view's subfolder holds, brought back to an instant. Local. */
#pragma once

#include "folder/rewind.h"
#include "formats/xdmf.h"

typedef struct {
  int64_t frames;        /* the number of the next one */
  int64_t last_step;     /* of the one before it, or −1 */
  int64_t first_dropped; /* the lowest number of a frame that was deleted, or INT64_MAX */
  KgsPath definition;    /* of their view, or "" if none is left */
} KgsFrameCount;

/* Deletes the frames after `end`, and writes the index of the others anew. It opens only
 * frames that the old index lacks. Frames that a user has taken away keep their numbers. */
KgsStatus kgs_frames_rewind(KgsFolder *folder, const char *view_name, const KgsGrid *grid,
                            KgsInstant end, KgsFrameCount *so_far);

/* Whether it holds frames. Gives the name of the view that they were written for, or "". Any other
 * than its own means that they are a copy, or were set aside. */
bool kgs_frames_written_as(const KgsFolder *folder, const char *view_name, KgsLabel *written_as);
