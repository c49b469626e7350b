/* The messages about a file that cannot serve as -init_file. */
#pragma once

#include "base/files.h"

/* Local. "The file holds: psi (7x10 complex), z (7x10)". */
KgsPath kgs_input_contents(const char *path);

/* Collective. Refuses the file for `reason`, with a list of what it holds. */
KgsStatus kgs_input_refuse(MPI_Comm comm, const char *path, const char *reason);

/* Local. Refuses a file that HDF5 cannot open, with advice that fits its first bytes. */
KgsStatus kgs_input_refuse_format(const char *path);
