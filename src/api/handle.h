/* What a KgsSolver of the public API is part of. */
#pragma once

#include "options/database.h"
#include "solver/solver.h"

typedef struct {
  KgsSolver solver;
  KgsOptionDatabase given; /* without the table's defaults */
  KgsParsedOptions parsed;
  KgsSettings in_force; /* those, with the times and the step of the advance under way */
  bool told_of_stepping;
  bool (*interrupted)(void *context);
  void *context;
} KgsHandle;

static inline KgsHandle *kgs_handle(const KgsSolver *solver) { return (KgsHandle *)solver; }
