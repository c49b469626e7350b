/* The names of a run's files, relative to its folder. */
#pragma once

#include "base/files.h"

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
#define KGS_OWN_VIEWS_FILE ".kgs.views"

#define KGS_SPECTRA_HEADER "step,t,k,u,psi"

/* How kgs starts its run.opts, the legend of a series, and the grid of an index. */
#define KGS_OPTIONS_MARK "# kgs "
#define KGS_LEGEND_MARK "# kgs took this series from:"
#define KGS_XDMF_MARK "<Grid Name=\"kgs\""

KgsLabel kgs_snapshot_name(int64_t index);
KgsLabel kgs_frame_name(int64_t index);

/* "views/NAME/FILE", or the subfolder itself for an empty FILE. */
KgsPath kgs_in_view(const char *view_name, const char *file);

/* "series.kept1.csv": a series whose columns were changed on a resume, or with "txt" its legend. */
KgsLabel kgs_kept_series(int64_t number, const char *suffix);

/* The index in an exact name, or a negative number. */
int64_t kgs_snapshot_index(const char *name);
int64_t kgs_frame_index(const char *name);

/* Whether kgs gives that name to a table, a legend, any finished file, or a half-written one. */
bool kgs_names_a_table(const char *name);
bool kgs_names_a_legend(const char *name);
bool kgs_names_output(const char *name);
bool kgs_names_a_leftover(const char *name);
