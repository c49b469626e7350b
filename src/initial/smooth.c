/* The smooth datum of M. Cabrera Calvo's paper, with z_t scaled by c² so that u is of size one. In
 * 2D and 3D each field is a product over the axes. */
#include "initial/datum.h"

static KgsPoint at(const KgsDatumContext *context, const double x[3]) {
  const KgsGrid *grid = &context->grid;
  KgsPoint point = {.z = 1, .z_t = kgs_carrier_frequency(&context->model), .psi = 1};
  for (int axis = 0; axis < grid->dim; axis++) {
    double angle = 2 * M_PI * (x[axis] - grid->origin[axis]) / grid->length[axis];
    double s = sin(angle), c = cos(angle);
    point.z *= c * c / (2 * (2 - c));
    point.z_t *= s * c / (2 * (2 - c));
    point.psi *= CMPLX(1, s / (2 - c));
  }
  return point;
}

const KgsDatum kgs_smooth = {.name = "smooth", .at = at};
