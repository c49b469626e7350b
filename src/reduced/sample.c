#include "reduced/sample.h"

#define WORK(NEW, REUSE) REUSE(RealField, SAMPLE, KGS_VIA)
KGS_DECLARE(WORK, KGS_COMMON_END);

/* How many of the view's points on an axis have an index below `end`. */
static int64_t points_before(const KgsView *view, int axis, int64_t end) {
  int64_t reach = kgs_max(end - view->first[axis], 0);
  return kgs_min(kgs_ceil_div(reach, view->stride), view->points[axis]);
}

KgsSlab kgs_view_part(const KgsView *view, const KgsSlab *slab) {
  KgsSlab part = {.size = 1};
  for (int axis = 0; axis < 3; axis++) {
    part.start[axis] = points_before(view, axis, slab->start[axis]);
    part.count[axis] =
        points_before(view, axis, slab->start[axis] + slab->count[axis]) - part.start[axis];
    part.size *= part.count[axis];
  }
  return part.size > 0 ? part : (KgsSlab){0};
}

/* Where a row of the part starts in the slab. */
static int64_t row_start(const KgsView *view, const KgsSlab *part, const KgsSlab *slab,
                         int64_t row) {
  int64_t j[3] = {0, row % part->count[1], row / part->count[1]}, at = 0;
  for (int axis = 2; axis >= 0; axis--)
    at = at * slab->count[axis] + view->first[axis] + (part->start[axis] + j[axis]) * view->stride -
         slab->start[axis];
  return at;
}

static double value_at(const KgsSpace *space, KgsQuantity quantity, int64_t i) {
  if (quantity < KGS_OF_ABS) return kgs_values(space, kgs_field((int)quantity))[i];
  double complex psi = CMPLX(kgs_values(space, kgs_field(KGS_PSI_RE))[i],
                             kgs_values(space, kgs_field(KGS_PSI_IM))[i]);
  if (quantity == KGS_OF_DENSITY) return kgs_abs2(psi);
  return quantity == KGS_OF_ABS ? cabs(psi) : carg(psi);
}

static void sample_row(const KgsView *view, KgsQuantity quantity, const KgsSpace *space,
                       const KgsSlab *part, int64_t row) {
  void *values = kgs_values(space, SAMPLE);
  int64_t from = row_start(view, part, &space->layout.slab, row), to = row * part->count[0];
  for (int64_t j = 0; j < part->count[0]; j++) {
    double value = value_at(space, quantity, from + j * view->stride);
    if (view->single)
      ((float *)values)[to + j] = (float)value;
    else
      ((double *)values)[to + j] = value;
  }
}

const void *kgs_sample(const KgsView *view, KgsQuantity quantity, const KgsSpace *space) {
  KgsSlab part = kgs_view_part(view, &space->layout.slab);
  KGS_ON_THREADS(space->options.threads, part.count[1] * part.count[2],
                 { sample_row(view, quantity, space, &part, item); });
  return kgs_values(space, SAMPLE);
}
