/* The four fields at single grid points. */
#pragma once

#include "formulas/entries.h"
#include "model/state.h"

typedef struct {
  int64_t point[3];
} KgsProbe;

/* Local. From an entry of -probes. */
KgsStatus kgs_probe_read(const KgsListEntry *entry, const KgsGrid *grid, KgsProbe *probe);

/* Collective. Gives rank 0 the four fields at each probe in turn. Every rank needs the room. */
void kgs_probe(const KgsProbe *probes, int count, const KgsSpace *space, double *values);
