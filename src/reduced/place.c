#include "reduced/place.h"

KgsStatus kgs_nearest_point(const KgsGrid *grid, int axis, double x, int64_t *index) {
  double start = grid->origin[axis], length = grid->length[axis], share = (x - start) / length;
  if (!(share >= -1e-5 && share <= 1 + 1e-5)) // the slack is for an end typed as it is printed
    return KGS_REFUSE("%g lies outside the box, where x%d goes from %g to %g", x, axis + 1, start,
                      start + length);
  *index = llround(fmin(fmax(share, 0), 1) * (double)grid->points[axis]) % grid->points[axis];
  return KGS_OK;
}
