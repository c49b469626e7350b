#include "initial/datum.h"

static KgsPoint at(const KgsSetting *setting, const double x[3]) {
  (void)setting;
  (void)x;
  return (KgsPoint){0};
}

const KgsDatum kgs_zero = {.name = "zero", .at = at};
