/* The frames that a view's subfolder holds, brought back to a step. Local. */
#pragma once

#include "formats/xdmf.h"

typedef struct {
  int64_t frames;     /* the number of the next one */
  int64_t last_step;  /* of the one before it, or −1 */
  KgsPath definition; /* of their view, or "" if none is left */
} KgsFrameCount;

/* "views/NAME/FILE", or the subfolder itself for an empty FILE. */
KgsPath kgs_in_view(const char *view_name, const char *file);

/* Deletes the frames after `last_step`, and writes the index of the others anew. It opens only
 * frames that the old index lacks. Frames that a user has taken away keep their numbers. */
KgsStatus kgs_frames_rewind(KgsFolder *folder, const char *view_name, const KgsGrid *grid,
                            int64_t last_step, KgsFrameCount *so_far);

/* Whether kgs wrote its frames under this name. If not, it is a copy, or was set aside. */
bool kgs_frames_are_original(const KgsFolder *folder, const char *view_name);
