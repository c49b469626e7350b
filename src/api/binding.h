/* What the Python package needs beyond include/kgs/kgs.h, since ctypes can neither start MPI, nor
 * name a communicator, nor notice a signal during a call. It is exported but not installed, and
 * changes along with tools/kgs/binding/library.py. */
#pragma once

#include <kgs/kgs.h>

/* Collective. kgs_solver_create_with, on the communicator of this Fortran handle. With NULL it is
 * on this process alone, and starts MPI if that is not running. */
KGS_API KgsStatus kgs_binding_create(const MPI_Fint *comm, const char *const options[],
                                     KgsSolver **solver);

/* Collective. Advances by *duration, or with NULL to -t_end. A dt or tolerance of 0 is not given.
 * A SIGINT on any rank ends it after the step in hand, with KGS_OK and *interrupted on all. The
 * signal also reaches the handler that was in place; without one, it is not caught. */
KGS_API KgsStatus kgs_binding_advance(KgsSolver *solver, const double *duration, double dt,
                                      double tolerance, bool *interrupted);

KGS_API bool kgs_binding_mpi_has_ended(void);

/* Finalises MPI, if kgs_binding_create started it. */
KGS_API void kgs_binding_finish(void);
