/* Whether all ranks see the same thing on the disk. A path may lead to each node's own disk, and
 * the client of a shared file system may answer from what it remembers. */
#pragma once

#include "base/status.h"

/* Local. Looks afresh, and sums up what it sees in a number. */
typedef uint64_t KgsLook(void *thing);

/* Collective. Gives the other ranks two seconds to see what rank 0 does. The refusal names
 * both hosts, and leaves it to the caller to say what was not seen. */
KgsStatus kgs_see_alike(MPI_Comm comm, KgsLook *look, void *thing);

/* Collective. Likewise for the content of a file, which may be a copy on each node. */
KgsStatus kgs_see_same_file(MPI_Comm comm, const char *path);
