/* Writes a small array that is spread over the ranks from rank 0 alone. */
#pragma once

#include "base/status.h"

/* Collective. Rank 0 writes every rank's bytes, in the order of the ranks, at `offset` in its open
 * `file`. On several ranks they must add up to less than 2 GB. Returns 0 or an errno value. */
int kgs_write_gathered(MPI_Comm comm, const void *bytes, int64_t count, int file, int64_t offset);
