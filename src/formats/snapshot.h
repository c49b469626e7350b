/* Snapshots: the four fields on the grid. docs/files.md has the format. */
#pragma once

#include "formats/store.h"
#include "formats/view.h"

/* The newest. The paper's system keeps version 1, and any other takes 2, so that a reader that
 * knows only the former refuses it. */
enum { KGS_SNAPSHOT_VERSION = 2 };

typedef struct {
  const char *name;
  enum { KGS_REAL_ATTRIBUTE, KGS_WHOLE_ATTRIBUTE, KGS_AXES_ATTRIBUTE, KGS_TEXT_ATTRIBUTE } kind;
  double numbers[3]; /* one, or one for each axis */
  const char *text;
} KgsAttribute;

/* What a file says of the equations. The rows of options/table.c give it. */
typedef struct {
  bool wider; /* than the paper's system */
  int count;
  KgsAttribute of[24];
} KgsSystemAttributes;

void kgs_add_attribute(KgsSystemAttributes *system, KgsAttribute attribute);

typedef struct {
  KgsSystemAttributes system;
  double t;
  int64_t step;
  const char *scheme, *options;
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
