/* Integrals of formulas over the box, as the sum over its points times the volume of a cell. */
#pragma once

#include "formulas/entries.h"
#include "model/state.h"

typedef struct {
  int count, threads;
  KgsExpression **formulas; /* [thread][integral], since threads cannot share one */
  long double *sums;        /* likewise, with a gap after each thread's */
} KgsIntegrals;

/* Local. From the checked list of -integrals. Clear the result, even after a failure. */
KgsStatus kgs_integrals_read(const KgsEntries *list, int threads, KgsIntegrals *integrals);
void kgs_integrals_clear(KgsIntegrals *integrals);

/* Collective. Gives rank 0 each integral of the fields at time t. Every rank needs the room. */
void kgs_integrate(const KgsIntegrals *integrals, KgsSpace *space, double t, double *values);
