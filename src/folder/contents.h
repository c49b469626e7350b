/* What a folder holds of a run, and how to clear that away. Local. */
#pragma once

#include "folder/folder.h"
#include "folder/names.h"

/* A user's copy of a view looks just like the view, so a file names the subfolders of views/ that
 * the run has made. These read it into folder->views, and write it. The first is false if there is
 * no such file. */
bool kgs_folder_read_views(KgsFolder *folder);
KgsStatus kgs_folder_write_views(KgsFolder *folder);

/* Whether the run has written it. A user may well have a series.csv, spectra.csv, index or frame,
 * so their names alone do not count. */
bool kgs_is_finished_file(const KgsFolder *folder, const char *name);

/* Whether there is an XDMF file of that name which kgs did not write. */
bool kgs_is_foreign_index(const KgsFolder *folder, const char *name);

/* Whether the folder holds a finished file of a run. */
bool kgs_folder_is_used(const KgsFolder *folder);

/* Whether `path` leads to one of those files. */
bool kgs_folder_owns(const KgsFolder *folder, const char *path);

/* Whether any of them tells of a time past the initial state. */
bool kgs_folder_has_results(const KgsFolder *folder);

/* Whether a link brings another folder's frames into this one, or would take new ones there. */
bool kgs_folder_borrows_views(const KgsFolder *folder, bool takes_views);

/* The bytes that the run's files take. */
double kgs_folder_bytes(const KgsFolder *folder);

/* Deletes the snapshots from `first` on, and files that were left half written. */
KgsStatus kgs_folder_rewind(const KgsFolder *folder, int64_t first);

/* Deletes every file that kgs writes, and no other. It leaves run.opts, to be replaced. */
KgsStatus kgs_folder_clear(KgsFolder *folder);

/* Likewise, but moves the finished ones into the subfolder `kept`, beside a copy of run.opts. */
KgsStatus kgs_folder_clear_into(KgsFolder *folder, const char *kept);
