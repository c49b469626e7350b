/* snapshots.xdmf, the index of the snapshots for ParaView and VisIt. It holds only numbers and
 * names that kgs chose, and no path, so the folder can move. None of this is collective. */
#pragma once

#include "io/folder.h"
#include "spectral/grid.h"

/* Writes the index anew, with those of the first `count` snapshots that are still there. */
KgsStatus kgs_xdmf_rebuild(KgsFolder *folder, const KgsGrid *grid, int64_t count);

/* Adds one snapshot in place, since rewriting would take quadratic time over a run. */
KgsStatus kgs_xdmf_add(KgsFolder *folder, const KgsGrid *grid, int64_t index, double t);
