/* The names of a run's files, and the only code that deletes a finished one. Local. */
#pragma once

#include "io/folder.h"

#define KGS_CHECKPOINT_FILE "checkpoint.h5"
#define KGS_PREVIOUS_FILE "checkpoint.prev.h5"
#define KGS_DIAGNOSTICS_FILE "diagnostics.csv"
#define KGS_SERIES_FILE "series.csv"
#define KGS_LEGEND_FILE "series.txt"
#define KGS_SPECTRA_FILE "spectra.csv"
#define KGS_XDMF_FILE "snapshots.xdmf"
#define KGS_OPTIONS_FILE "run.opts"
#define KGS_STOP_FILE "STOP"

/* Each view has a subfolder of this one, with its frames and their index. */
#define KGS_VIEWS_FOLDER "views"
#define KGS_FRAMES_XDMF_FILE "frames.xdmf"

/* How kgs starts its run.opts, and the legend of a series. */
#define KGS_OPTIONS_MARK "# kgs "
#define KGS_LEGEND_MARK "# kgs took this series from:"

KgsLabel kgs_snapshot_name(int64_t index);
KgsLabel kgs_frame_name(int64_t index);

/* "series.kept1.csv": a series whose columns were changed on a resume, or with "txt" its legend. */
KgsLabel kgs_kept_series(int64_t number, const char *suffix);

/* The index in a frame's exact name, or a negative number. */
int64_t kgs_frame_index(const char *name);

/* Whether the folder holds a finished file of a run. */
bool kgs_folder_is_used(const KgsFolder *folder);

/* Whether `path` leads to one of those files. */
bool kgs_folder_owns(const KgsFolder *folder, const char *path);

/* Whether any of them tells of a time past the initial state. */
bool kgs_folder_has_results(const KgsFolder *folder);

/* The bytes that they take. */
double kgs_folder_bytes(const KgsFolder *folder);

/* Deletes the snapshots from `first` on, and files that were left half written. */
KgsStatus kgs_folder_rewind(const KgsFolder *folder, int64_t first);

/* Deletes every file that kgs writes, and no other. It leaves run.opts, to be replaced. */
KgsStatus kgs_folder_clear(const KgsFolder *folder);

/* Likewise, but moves the finished ones into the subfolder `kept`, beside a copy of run.opts. */
KgsStatus kgs_folder_clear_into(KgsFolder *folder, const char *kept);
