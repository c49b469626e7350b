/* The sum of solitary waves that -init_waves asks for. */
#pragma once

#include "waves/wave.h"

/* Start from {0}, and free `of`, even after a refusal. */
typedef struct {
  int count;
  KgsWave *of;
  bool told_of_grid;
} KgsWaves;

/* Reads the list, and refuses a wave that cannot exist. */
KgsStatus kgs_waves_read(const char *text, const KgsDatumContext *context, KgsWaves *waves);

/* Collective. Computes the waves, and makes the four fields their sum. It spoils the state, and
 * needs no further memory. Warns if the box or the grid is too small, or if two overlap. */
KgsStatus kgs_waves_fill(KgsWaves *waves, KgsSpace *space, const KgsModel *model);

/* Those warnings from estimates, for a run that is only planned. */
void kgs_waves_foresee(MPI_Comm comm, KgsWaves *waves, const KgsDatumContext *context);

/* A line of the summary for each: its frequency, mass and residual, as far as they are known. */
void kgs_print_waves(MPI_Comm comm, const KgsWaves *waves);
