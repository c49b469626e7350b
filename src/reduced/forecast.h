/* What the reduced output of a whole run will take. All are local, and need settings that have
 * passed kgs_reduced_check. `steps` is the run's count of them, which a tolerance may exceed. */
#pragma once

#include "solver/settings.h"

double kgs_reduced_disk_bytes(const KgsSettings *settings, int64_t steps);

/* The most that a rank allocates for it. */
double kgs_reduced_memory(const KgsSettings *settings, int ranks, int rank);

/* A line of the summary for each output. */
void kgs_print_reduced(MPI_Comm comm, const KgsSettings *settings, int64_t steps);
