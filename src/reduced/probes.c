#include "reduced/probes.h"

#include "formats/view.h"

KgsStatus kgs_probe_read(const KgsListEntry *entry, const KgsGrid *grid, KgsGridPoint *probe) {
  *probe = (KgsGridPoint){{0}};
  double x[3];
  KGS_TRY(kgs_read_vector(entry, x));
  for (int axis = 0; axis < grid->dim; axis++)
    if (kgs_nearest_point(grid, axis, x[axis], &probe->index[axis]) != KGS_OK)
      return kgs_refuse_entry(entry, NULL, "%s", kgs_error_message());
  return KGS_OK;
}

/* The probe's place in the slab, or −1 if it lies in another. */
static int64_t place_in(const KgsSlab *slab, const KgsGridPoint *probe) {
  int64_t at = 0;
  for (int axis = 2; axis >= 0; axis--) {
    int64_t j = probe->index[axis] - slab->start[axis];
    if (j < 0 || j >= slab->count[axis]) return -1;
    at = at * slab->count[axis] + j;
  }
  return at;
}

/* All but the owner give zero bits, so an OR brings its value unchanged, even a −0. */
void kgs_fields_at(const KgsGridPoint *probes, int count, const KgsSpace *space, double *values) {
  if (count == 0) return;
  for (int p = 0; p < count; p++) {
    int64_t at = place_in(&space->layout.slab, &probes[p]);
    for (int f = 0; f < KGS_FIELDS; f++)
      values[KGS_FIELDS * p + f] = at < 0 ? 0 : kgs_values(space, kgs_field(f))[at];
  }
  MPI_Reduce(kgs_rank(space->comm) == 0 ? MPI_IN_PLACE : values, values, KGS_FIELDS * count,
             MPI_UINT64_T, MPI_BOR, 0, space->comm);
}
