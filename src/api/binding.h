/* What the Python package needs beyond include/kgs/kgs.h, since ctypes can neither start MPI, nor
 * name a communicator, nor run a signal handler or raise during a call. It is exported but not
 * installed, and changes along with tools/kgs/binding/library.py. */
#pragma once

#include <kgs/kgs.h>

/* Collective. kgs_solver_create_with, on the communicator of this Fortran handle. With NULL it is
 * on this process alone, and starts MPI if that is not running. */
KGS_API KgsStatus kgs_binding_create(const MPI_Fint *comm, const char *const options[],
                                     KgsSolver **solver);

/* An advance under way. The caller fills the first six members, and zeroes the rest. */
typedef struct {
  bool to_t_end; /* in place of `duration`, which the first call then sets */
  double duration;
  double dt, tolerance; /* each 0 if it is not given */
  double seconds;       /* of stepping in one call, which takes at least one step */
  bool stop;            /* if it is set on any rank, the next call sets it on all, and ends */
  bool has_begun, has_ended;
  double share; /* of the time that it has covered */
} KgsAdvance;

/* Collective. Takes the advance further, and shares the warnings. Call it until has_ended. The call
 * that ends it well takes no step, and how it is cut into calls changes no bit. */
KGS_API KgsStatus kgs_binding_advance(KgsSolver *solver, KgsAdvance *advance);

/* Gives a solver that was unpickled the counts of the original. */
KGS_API void kgs_binding_restore(KgsSolver *solver, const KgsStepping *stepping);

/* Collective. From kgs_binding_create on, warnings are kept. This gives rank 0's to every rank. */
KGS_API void kgs_binding_share_warnings(KgsSolver *solver);

/* Those kept since the last call, a line each. The text lasts until the next. */
KGS_API const char *kgs_binding_take_warnings(void);

/* Call before a fork. GNU OpenMP would wait in the child for threads that are not there. */
KGS_API void kgs_binding_release_threads(void);

KGS_API bool kgs_binding_mpi_has_ended(void);

/* Finalises MPI, if kgs_binding_create started it. */
KGS_API void kgs_binding_finish(void);
