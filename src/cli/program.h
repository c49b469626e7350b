#pragma once

#include "base/status.h"

enum { KGS_EXIT_STOPPED = 75 };

/* Collective, once MPI and PETSc are initialised. Does what the arguments ask, prints any error
 * once, and returns the exit code, which is the same on every rank. */
int kgs_program(MPI_Comm comm, int count, char *const *arguments);
