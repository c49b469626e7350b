/* What a KgsSolver of the public API is part of. */
#pragma once

#include "options/database.h"
#include "solver/solver.h"

typedef struct {
  KgsSolver solver;
  KgsOptionDatabase given; /* without the table's defaults */
  KgsParsedOptions parsed;
  KgsSettings in_force; /* those, with the times and the step of the advance under way */
  char *options;        /* for kgs_solver_options */
  double last_dt;
  const KgsScheme *last_scheme;
  bool is_observed; /* the fields and solver.latest are those of the state */
  bool told_of_stepping;
  bool (*interrupted)(void *context);
  void *context;
} KgsHandle;

static inline KgsHandle *kgs_handle(const KgsSolver *solver) { return (KgsHandle *)solver; }

/* Collective. kgs_solver_observe, unless the state is the one that was last observed. */
KgsStatus kgs_handle_observe(KgsHandle *handle);

/* An advance has three parts, so that a binding can return to its language between steps. All are
 * collective. A beginning that fails has changed nothing, and needs no end. */

/* By *duration, or with NULL to -t_end. With a dt and a tolerance of 0, the options give the step.
 */
KgsStatus kgs_advance_begin(KgsHandle *handle, const double *duration, double dt, double tolerance);

/* Takes one step. Call it until kgs_solver_is_done, or less often. */
KgsStatus kgs_advance_step(KgsHandle *handle);

/* Passes `status` on, unless the state is not finite. */
KgsStatus kgs_advance_end(KgsHandle *handle, KgsStatus status);
