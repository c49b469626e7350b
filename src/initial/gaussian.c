/* The benchmark of Bao and Zhao (arXiv:1505.00083), who take α = 1 and the box [−32, 32). */
#include "initial/datum.h"

static KgsPoint at(const KgsDatumContext *context, const double x[3]) {
  double r2 = kgs_dot(x, x);
  return (KgsPoint){.z = exp(-r2) / 2,
                    .z_t = kgs_carrier_frequency(&context->model) * exp(-r2) / M_SQRT2,
                    .psi = CMPLX(1, 1) / (2 * cosh(fmin(r2, 700)))};
}

static KgsStatus check(MPI_Comm comm, const KgsDatumContext *context) {
  const KgsGrid *grid = &context->grid;
  double nearest_wall = INFINITY;
  for (int axis = 0; axis < grid->dim; axis++)
    nearest_wall =
        fmin(nearest_wall, fmin(-grid->origin[axis], grid->origin[axis] + grid->length[axis]));
  if (nearest_wall < 4)
    kgs_warn(comm, "-init gaussian is centred at 0, and this box cuts it off; use a box such as "
                   "-length 32 -origin -16");
  return KGS_OK;
}

const KgsDatum kgs_gaussian = {.name = "gaussian", .at = at, .check = check};
