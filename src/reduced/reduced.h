/* Reduced output: views, a series and shell spectra, each at its own cadence. They read the four
 * fields, so whatever is due at a moment shares the work of filling those, and none changes a bit
 * of the run.
 *
 *     kgs_reduced_open(&reduced, settings, folder, &rewind);
 *     at the start, at each kgs_reduced_next_inside, and after each step:
 *       if (kgs_reduced_is_due(&reduced, &moment)) fill the fields, and kgs_reduced_write(…);
 *     before each checkpoint:
 *       kgs_reduced_sync(&reduced), and kgs_reduced_note(&reduced, &note);
 *     kgs_reduced_close(&reduced); */
#pragma once

#include "reduced/series.h"
#include "reduced/spectra.h"
#include "reduced/views.h"

typedef struct {
  KgsViews views;
  KgsSeries series;
  KgsSpectra spectra;
  KgsFolder *folder;
} KgsReduced;

/* Collective. Reads the settings and rewinds the files. Close the result even after a failure. */
KgsStatus kgs_reduced_open(KgsReduced *reduced, const KgsSettings *settings, KgsFolder *folder,
                           const KgsRewind *rewind);

/* Collective. Writes what is due. */
KgsStatus kgs_reduced_write(KgsReduced *reduced, const KgsMoment *moment, KgsSpace *space,
                            KgsPotential *potential, const KgsSnapshotLabel *label);

/* The rest is local. This one reads enough for a forecast. Close its result even after a failure.
 */
KgsStatus kgs_reduced_read(KgsReduced *reduced, const KgsSettings *settings);
void kgs_reduced_close(KgsReduced *reduced);

/* Refuses what cannot be read or does not fit the grid, and warns of an option that cannot act. */
KgsStatus kgs_reduced_check(MPI_Comm comm, const KgsSettings *settings);

/* As kgs_is_due and kgs_next_inside, for any of the outputs. */
bool kgs_reduced_is_due(const KgsReduced *reduced, const KgsMoment *moment);
double kgs_reduced_next_inside(const KgsReduced *reduced, const KgsMoment *moment);

/* Whether any of them has an exact cadence. */
bool kgs_reduced_is_exact(const KgsReduced *reduced);

/* On rank 0. Waits until all that was written is on the disk, as far as it can be. */
KgsStatus kgs_reduced_sync(KgsReduced *reduced);

/* Adds to a checkpoint's note what a resume must know of them. */
void kgs_reduced_note(const KgsReduced *reduced, KgsText *note);
