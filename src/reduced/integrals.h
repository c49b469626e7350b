/* Integrals of formulas over the box, as the sum over its points times the volume of a cell. */
#pragma once

#include "formulas/entries.h"
#include "model/potential.h"
#include "model/state.h"

typedef struct {
  int count, threads;
  bool use_potential;
  KgsExpression **formulas; /* [thread][integral], since threads cannot share one */
  long double *sums;        /* likewise, with a gap after each thread's */
} KgsIntegrals;

/* Local. From the checked list of -integrals. Clear the result, even after a failure. */
KgsStatus kgs_integrals_read(const KgsEntries *list, int threads, KgsIntegrals *integrals);
void kgs_integrals_clear(KgsIntegrals *integrals);

/* Collective. Gives each integral of the fields and the potential at time t. */
void kgs_integrate(const KgsIntegrals *integrals, KgsSpace *space, KgsPotential *potential,
                   double t, double *values);
