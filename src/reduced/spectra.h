/* spectra.csv: the L² norms of u and ψ in shells of |k|, with a row for each shell at each time.
 * Shell n holds the modes whose |k| is nearest to n widths, so the squares of its norms add up to
 * those of the whole fields. */
#pragma once

#include "folder/table.h"
#include "reduced/cadence.h"
#include "solver/settings.h"

typedef struct {
  double width; /* the largest step in k along an axis of more than one point */
  int64_t count;
} KgsShells;

KgsShells kgs_shells(const KgsGrid *grid);

/* The doubles that kgs_shell_norms needs on each rank. */
static inline int64_t kgs_shell_room(KgsShells shells, int threads) {
  return 2 * shells.count * threads;
}

/* Collective. From the fields, which it leaves as they are. Gives rank 0 the norms of u and ψ in
 * shell n as norms[2n] and norms[2n + 1]. */
void kgs_shell_norms(KgsSpace *space, const KgsModel *model, double *norms);

typedef struct {
  KgsShells shells; /* none, unless spectra are taken */
  KgsCadence cadence;
  KgsModel model;
  int64_t room;
  double *norms;
  KgsTable table; /* on rank 0 */
} KgsSpectra;

KgsSpectra kgs_spectra(const KgsSettings *settings);

/* Collective. Rewinds the file, even if no spectra are taken. */
KgsStatus kgs_spectra_open(KgsSpectra *spectra, KgsFolder *folder, const KgsGrid *grid,
                           const KgsRewind *rewind);

/* Collective. Adds the rows of the fields. */
KgsStatus kgs_spectra_add(KgsSpectra *spectra, KgsSpace *space, KgsInstant when);

void kgs_spectra_close(KgsSpectra *spectra);
