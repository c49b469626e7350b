/* The four fields at single grid points. */
#pragma once

#include "formulas/entries.h"
#include "model/state.h"

typedef struct {
  int64_t index[3];
} KgsGridPoint;

/* Local. From an entry of -probes. */
KgsStatus kgs_probe_read(const KgsListEntry *entry, const KgsGrid *grid, KgsGridPoint *probe);

/* Collective. Gives rank 0 the four fields at each probe in turn. Every rank needs the room. */
void kgs_fields_at(const KgsGridPoint *probes, int count, const KgsSpace *space, double *values);
