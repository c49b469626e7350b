#include "initial/datum.h"

static KgsPoint at(const KgsDatumContext *context, const double x[3]) {
  (void)context;
  (void)x;
  return (KgsPoint){0};
}

const KgsDatum kgs_zero = {.name = "zero", .at = at};
