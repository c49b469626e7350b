#include "initial/datum.h"

#include <inttypes.h>
#include <stdlib.h>

static const KgsDatum *const data[] = {&kgs_smooth,     &kgs_rough, &kgs_soliton, &kgs_gaussian,
                                       &kgs_plane_wave, &kgs_zero,  NULL};

const char *kgs_datum_name(int index) { return data[index] ? data[index]->name : NULL; }

const KgsDatum *kgs_datum(int index) { return data[index]; }

KgsPoint kgs_get_point(const KgsSpace *space, int64_t i) {
  double values[KGS_FIELDS];
  for (int f = 0; f < KGS_FIELDS; f++) values[f] = kgs_values(space, kgs_field(f))[i];
  return (KgsPoint){values[KGS_Z], values[KGS_Z_T], CMPLX(values[KGS_PSI_RE], values[KGS_PSI_IM])};
}

void kgs_put_point(KgsSpace *space, int64_t i, KgsPoint point) {
  double values[KGS_FIELDS] = {point.z, point.z_t, creal(point.psi), cimag(point.psi)};
  for (int f = 0; f < KGS_FIELDS; f++) kgs_values(space, kgs_field(f))[i] = values[f];
}

void kgs_datum_fill(const KgsDatum *datum, KgsSpace *space, const KgsDatumContext *context) {
  if (datum->fill) {
    datum->fill(space, context);
    return;
  }
  KGS_ON_THREADS(space->options.threads, space->layout.slab.size, {
    double x[3];
    kgs_position(&context->grid, &space->layout.slab, item, x);
    kgs_put_point(space, item, datum->at(context, x));
  });
}

void kgs_carrier_vector(const KgsDatumContext *context, double q[3]) {
  for (int axis = 0; axis < 3; axis++)
    q[axis] = kgs_wave_number(&context->grid, axis, context->options.mode[axis]);
}

KgsStatus kgs_check_carrier(MPI_Comm comm, const KgsDatumContext *context) {
  (void)comm;
  for (int axis = 0; axis < 3; axis++) {
    int64_t mode = context->options.mode[axis], points = context->grid.points[axis];
    if (2 * llabs(mode) > points)
      return KGS_REFUSE("-init_mode: mode %" PRId64 " does not fit the %" PRId64 " points along "
                        "x%d; use a smaller mode or a finer -grid",
                        mode, points, axis + 1);
  }
  return KGS_OK;
}
