/* Snapshots: the four fields on the grid. docs/files.md has the format. */
#pragma once

#include "formats/store.h"
#include "formats/view.h"
#include "stepping/layers.h"

enum { KGS_SNAPSHOT_VERSION = 1 };

typedef struct {
  KgsModel model;
  double t;
  int64_t step;
  const char *scheme, *options;
  KgsDamping damping;
  KgsLayers layers;
} KgsSnapshotLabel;

/* Collective. Writes the fields. A file under that name is always complete. */
KgsStatus kgs_snapshot_write(KgsFolder *folder, const char *name, const KgsSpace *space,
                             const KgsSnapshotLabel *label);

/* Local, and shared with the frames of a view: a store of its shape, still without its names, range
 * and values, and the attributes and coordinates that go with it. */
KgsStore kgs_view_store(KgsFolder *folder, const char *name, const KgsView *view,
                        const KgsGrid *grid, const KgsSnapshotLabel *label);
bool kgs_describe_view(hid_t file, const KgsView *view, const KgsGrid *grid,
                       const KgsSnapshotLabel *label);

/* Local. False if the file has no time to give. */
bool kgs_snapshot_time(const char *path, double *t);

/* This rank's part of a field, along the file's first axis. */
KgsRange kgs_slab_range(const KgsLayout *layout);
