/* The names of a run's files, and the only code that deletes any. None of it is collective. */
#pragma once

#include "base/files.h"

#define KGS_CHECKPOINT_FILE "checkpoint.h5"
#define KGS_PREVIOUS_FILE "checkpoint.prev.h5"
#define KGS_DIAGNOSTICS_FILE "diagnostics.csv"
#define KGS_XDMF_FILE "snapshots.xdmf"
#define KGS_OPTIONS_FILE "run.opts"
#define KGS_STOP_FILE "STOP"

/* How kgs starts its run.opts. */
#define KGS_OPTIONS_MARK "# kgs "

KgsPath kgs_in_folder(const char *folder, const char *name);
KgsLabel kgs_snapshot_name(int64_t index);

/* Whether the folder holds a finished file of a run. */
bool kgs_folder_is_used(const char *folder);

/* Whether `path` is one of the files that kgs_folder_clear would delete. */
bool kgs_folder_owns(const char *folder, const char *path);

/* Deletes the snapshots from `first` on, and files that were left half written. */
KgsStatus kgs_folder_rewind(const char *folder, int64_t first);

/* Deletes every file that kgs writes, and no other. */
KgsStatus kgs_folder_clear(const char *folder);

/* It is no error if there is no such file. */
KgsStatus kgs_folder_remove(const char *folder, const char *name);
