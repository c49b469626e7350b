/* One frame of a view: an HDF5 file that is laid out like a snapshot. docs/files.md has the format.
 */
#pragma once

#include "formats/snapshot.h"

/* Collective. Writes the view of the fields, which stay as they are. A file under that name is
 * complete, and is on the disk after kgs_flush_folder. */
KgsStatus kgs_frame_write(KgsFolder *folder, const char *name, const char *view_name,
                          const KgsView *view, const KgsSpace *space,
                          const KgsSnapshotLabel *label);

/* Local. What rank 0 allocates while it writes one. */
double kgs_frame_memory(const KgsView *view, const KgsGrid *grid, int ranks);

typedef struct {
  int64_t step;
  double t;
  KgsLabel view_name;
  KgsPath definition;
} KgsFrameHeader;

/* Local. False if the file is not a frame that can be read. */
bool kgs_frame_read(const KgsFolder *folder, const char *name, KgsFrameHeader *header);

/* Local. The view's points that lie in this slab, counted as the view counts them. They are one
 * stretch of a frame, as only its last axis can be cut. An empty part has no count along any axis.
 */
KgsSlab kgs_view_part(const KgsView *view, const KgsSlab *slab);

/* Local. The part's values of a quantity, as floats or doubles. They lie in a work array, and are
 * good until the next call or transform. */
const void *kgs_view_values(const KgsView *view, KgsQuantity quantity, const KgsSpace *space);
