#include "spectral/grid.h"

#include <inttypes.h>

static KgsStatus check_axis(const KgsGrid *grid, int axis) {
  if (grid->points[axis] < 1 || grid->points[axis] > KGS_MAX_AXIS)
    return KGS_REFUSE("-grid: an axis needs 1 to 2^30 points, not %" PRId64, grid->points[axis]);
  if (!(grid->length[axis] >= 1e-30 && grid->length[axis] <= 1e30))
    return KGS_REFUSE("-length must be positive, from 1e-30 to 1e30, not %g", grid->length[axis]);
  if (!isfinite(grid->origin[axis])) return KGS_REFUSE("-origin must be finite");
  return KGS_OK;
}

KgsStatus kgs_grid_check(KgsGrid *grid) {
  if (grid->dim < 1 || grid->dim > 3) return KGS_REFUSE("-grid needs one, two or three axes");
  double size = 1;
  for (int axis = 0; axis < 3; axis++) {
    if (axis >= grid->dim) {
      grid->points[axis] = 1;
      grid->length[axis] = 1;
      grid->origin[axis] = 0;
    }
    KGS_TRY(check_axis(grid, axis));
    size *= (double)grid->points[axis];
  }
  if (size > (double)KGS_MAX_POINTS)
    return KGS_REFUSE("-grid %s has more than 2^48 points", kgs_show_points(grid).text);
  return KGS_OK;
}

int64_t kgs_grid_size(const KgsGrid *grid) {
  return grid->points[0] * grid->points[1] * grid->points[2];
}

double kgs_grid_volume(const KgsGrid *grid) {
  return grid->length[0] * grid->length[1] * grid->length[2];
}

double kgs_largest_K(const KgsGrid *grid) {
  double K = 0;
  for (int axis = 0; axis < grid->dim; axis++)
    K += kgs_square(kgs_wave_number(grid, axis, grid->points[axis] / 2));
  return K;
}

bool kgs_same_points(const KgsGrid *a, const KgsGrid *b) {
  bool same = a->dim == b->dim;
  for (int axis = 0; axis < a->dim; axis++) same = same && a->points[axis] == b->points[axis];
  return same;
}

KgsLabel kgs_show_points(const KgsGrid *grid) {
  KgsLabel label = kgs_label("%" PRId64, grid->points[0]);
  for (int axis = 1; axis < grid->dim; axis++)
    label = kgs_label("%s,%" PRId64, label.text, grid->points[axis]);
  return label;
}

KgsLabel kgs_show_position(const KgsGrid *grid, const double x[3]) {
  KgsLabel label = kgs_label("x = %g", x[0]);
  for (int axis = 1; axis < grid->dim; axis++)
    label = kgs_label("%s, %c = %g", label.text, "xyz"[axis], x[axis]);
  return label;
}

void kgs_position(const KgsGrid *grid, const KgsSlab *slab, int64_t i, double x[3]) {
  for (int axis = 0; axis < 3; axis++) {
    x[axis] = kgs_coordinate(grid, axis, slab->start[axis] + i % slab->count[axis]);
    i /= slab->count[axis];
  }
}
