/* Reduced output: views, a series and shell spectra, each at its own cadence. They read the four
 * fields, so whatever is due at a step shares the work of filling those, and none changes a bit of
 * the run.
 *
 *     kgs_reduced_read(&reduced, settings);
 *     kgs_reduced_open(&reduced, folder, grid, step, note);
 *     at the start, and after each step:
 *       if (kgs_reduced_is_due(&reduced, &moment)) fill the fields, and kgs_reduced_write(…);
 *     before each checkpoint:
 *       kgs_reduced_sync(&reduced);
 *     kgs_reduced_close(&reduced); */
#pragma once

#include "reduced/series.h"
#include "reduced/spectra.h"
#include "reduced/views.h"

typedef struct {
  int view_count;
  KgsViewWriter *views;
  KgsSeries series;
  KgsSpectra spectra;
  KgsFolder *folder;
} KgsReduced;

/* These four are local. The first refuses what does not fit the grid; close its result even then.
 */
KgsStatus kgs_reduced_read(KgsReduced *reduced, const KgsSettings *settings);
void kgs_reduced_close(KgsReduced *reduced);

/* Only tries to read them, and warns of an option that does nothing. */
KgsStatus kgs_reduced_check(MPI_Comm comm, const KgsSettings *settings);

bool kgs_reduced_is_due(const KgsReduced *reduced, const KgsMoment *moment);

/* The rest is collective. This one drops what was written after `step`. For `note`, see writer.h.
 */
KgsStatus kgs_reduced_open(KgsReduced *reduced, KgsFolder *folder, const KgsGrid *grid,
                           int64_t step, const char *note);

/* Writes what is due. */
KgsStatus kgs_reduced_write(KgsReduced *reduced, const KgsMoment *moment, KgsSpace *space,
                            const KgsSnapshotLabel *label);

/* Waits until all that was written is on the disk. */
KgsStatus kgs_reduced_sync(KgsReduced *reduced);
