/* spectra.csv: a row for each shell of |k| at each time. All but the first and last are collective.
 */
#pragma once

#include "folder/table.h"
#include "reduced/pace.h"
#include "reduced/shells.h"
#include "solver/settings.h"

typedef struct {
  KgsShells shells; /* none, unless spectra are taken */
  KgsPace pace;
  int64_t room;
  double *norms;
  KgsTable table; /* on rank 0 */
} KgsSpectra;

KgsSpectra kgs_spectra(const KgsSettings *settings);

/* Brings the file back to `step`, even if no spectra are taken. */
KgsStatus kgs_spectra_open(KgsSpectra *spectra, KgsFolder *folder, int64_t step);

/* Adds the rows of the fields. */
KgsStatus kgs_spectra_add(KgsSpectra *spectra, KgsSpace *space, const KgsModel *model, int64_t step,
                          double t);

void kgs_spectra_close(KgsSpectra *spectra);
