/* series.csv: the fields at the probes, and the integrals. */
#pragma once

#include "folder/table.h"
#include "reduced/cadence.h"
#include "reduced/integrals.h"
#include "reduced/probes.h"
#include "solver/settings.h"

typedef struct {
  int probe_count, integral_count;
  int columns; /* after step and t; with none there is no series */
  KgsGridPoint *probes;
  KgsIntegrals integrals;
  KgsText header, legend; /* the legend is series.txt, and says what each column is */
  KgsCadence cadence;
  double *values;
  KgsTable table; /* on rank 0, like the rest */
  KgsText row;
  bool has_warned;
} KgsSeries;

/* Local. Lays out the columns. Close the series even after a failure. */
KgsStatus kgs_series_read(KgsSeries *series, const KgsSettings *settings);
void kgs_series_close(KgsSeries *series);

/* Local. Parses the integrals' formulas, which takes far longer, for that many threads. */
KgsStatus kgs_series_parse(KgsSeries *series, const KgsSettings *settings, int threads);

/* Collective. Rewinds the file, even if no series is taken. One whose columns are not known to mean
 * the same is set aside with its legend. */
KgsStatus kgs_series_open(KgsSeries *series, KgsFolder *folder, const KgsRewind *rewind);

/* Collective. Adds the row of the fields. */
KgsStatus kgs_series_add(KgsSeries *series, KgsSpace *space, KgsPotential *potential,
                         KgsInstant when);

/* Local. Adds its lines to a checkpoint's note. */
void kgs_series_note(const KgsSeries *series, KgsText *note);
