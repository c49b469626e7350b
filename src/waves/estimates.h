/* What can be said of a wave without computing it. Private to src/waves. */
#pragma once

#include "waves/wave.h"

/* No wave of this velocity is lighter in open space. At rest and in 2D the bound is sharp. */
double kgs_least_mass(int dim, const KgsModel *model, const double velocity[3]);

/* The frequency of the stable wave of this mass, roughly. */
double kgs_estimate_frequency(int dim, const KgsModel *model, const KgsWave *wave);

/* Sets the edge, tail and overlap of waves[index], in order of magnitude. */
void kgs_estimate_faults(const KgsGrid *grid, const KgsModel *model, KgsWave *waves, int index);
