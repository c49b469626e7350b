/* An index of snapshots, or of a view's frames, for ParaView and VisIt. It holds only numbers and
 * names that kgs chose, and no path, so the folder can move. None of this is collective. */
#pragma once

#include "folder/folder.h"
#include "formats/view.h"

typedef struct {
  KgsFolder *folder;
  const char *name; /* of the index, which lies beside its files */
  const KgsGrid *grid;
  const KgsView *view;
  bool of_frames; /* then it also gives their steps, so that no reader need open them all */
} KgsXdmfIndex;

/* A file's number, and when it was taken. */
typedef struct {
  int64_t index, step;
  double t;
} KgsStamp;

/* Start from {0}, and free `at`. */
typedef struct {
  KgsStamp *at;
  int64_t count;
} KgsStamps;

void kgs_add_stamp(KgsStamps *stamps, KgsStamp stamp);

/* A user's own file of that name is set aside. */
KgsStatus kgs_xdmf_write(const KgsXdmfIndex *index, const KgsStamps *files);

/* Adds one file in place, since rewriting would take quadratic time over a run. False if the index
 * must be written anew. */
bool kgs_xdmf_append(const KgsXdmfIndex *index, KgsStamp file);

/* What an index of frames lists, as far as it can be read. */
KgsStamps kgs_xdmf_read(const KgsFolder *folder, const char *name);

/* Writes snapshots.xdmf anew, with those of the first `count` snapshots that are still there. */
KgsStatus kgs_xdmf_rebuild(KgsFolder *folder, const KgsGrid *grid, int64_t count);

/* Adds a snapshot to it. */
KgsStatus kgs_xdmf_add(KgsFolder *folder, const KgsGrid *grid, int64_t index, double t);
