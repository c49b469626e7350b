/* ψ = e^{iq·x} and the uniform u = ½. The solution is known for every c (docs/method.md), which
 * makes it the test of the carrier. */
#include "initial/datum.h"

static KgsPoint at(const KgsDatumContext *context, const double x[3]) {
  double q[3];
  kgs_carrier_vector(context, q);
  return (KgsPoint){.z = 0.5, .z_t = 0, .psi = kgs_cis(kgs_dot(q, x))};
}

const KgsDatum kgs_plane_wave = {.name = "plane_wave", .at = at, .check = kgs_check_carrier};
