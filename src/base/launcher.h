/* What started the program: mpirun, srun, another MPI's launcher, or nothing. */
#pragma once

#include "base/status.h"

/* Call before MPI_Init. Sets defaults for Open MPI and UCX; whatever the user has set stays. */
void kgs_prepare_mpi(void);

/* Refuses to run as one of several lone copies, which is what a launcher makes of the program if
 * it does not belong to the MPI that the program was built with. */
KgsStatus kgs_check_launcher(MPI_Comm comm);

/* Whether what rank 0 prints ends up on a terminal. */
bool kgs_prints_to_terminal(void);

/* How long the launcher lingers after ranks that exit with a code other than 0, with a margin. */
double kgs_launcher_exit_seconds(void);
