#include "reduced/integrals.h"

#include "base/memory.h"

#include <string.h>

enum { GAP = 4 }; // a cache line of long doubles

static long double *sums_of(const KgsIntegrals *integrals, int thread) {
  return integrals->sums + (int64_t)thread * (integrals->count + GAP);
}

static KgsExpression **formulas_of(const KgsIntegrals *integrals, int thread) {
  return integrals->formulas + (int64_t)thread * integrals->count;
}

KgsStatus kgs_integrals_read(const KgsEntries *list, int threads, KgsIntegrals *integrals) {
  size_t room = (size_t)threads * (size_t)(list->count + GAP);
  *integrals = (KgsIntegrals){.count = list->count,
                              .threads = threads,
                              .formulas = kgs_zeroed(room * sizeof(KgsExpression *)),
                              .sums = kgs_zeroed(room * sizeof(long double))};
  for (KgsListEntry entry = {0}; kgs_next_entry(list, &entry);)
    for (int thread = 0; thread < threads; thread++)
      KGS_TRY(kgs_read_formula(&entry, &formulas_of(integrals, thread)[entry.index]));
  for (int f = 0; f < list->count; f++)
    integrals->use_potential |= kgs_uses_potential(integrals->formulas[f]);
  return KGS_OK;
}

void kgs_integrals_clear(KgsIntegrals *integrals) {
  for (int f = 0; f < integrals->count * integrals->threads; f++)
    kgs_expression_destroy(integrals->formulas[f]);
  free(integrals->formulas);
  free(integrals->sums);
  *integrals = (KgsIntegrals){0};
}

static void add_chunk(KgsChunk *chunk, const KgsIntegrals *integrals, const KgsPotential *potential,
                      double t) {
  const KgsLayout *layout = &chunk->space->layout;
  const double *z = kgs_at(chunk, kgs_field(KGS_Z)), *z_t = kgs_at(chunk, kgs_field(KGS_Z_T));
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  KgsExpression **formulas = formulas_of(integrals, chunk->thread);
  long double *sums = sums_of(integrals, chunk->thread);
  double *V = memset(kgs_scratch(chunk), 0, (size_t)chunk->size * sizeof *V);
  kgs_add_potential(chunk, potential, 1, V);
  for (int64_t i = 0; i < chunk->size; i++) {
    KgsSite site = kgs_site(&layout->grid, &layout->slab, chunk->in_array + i, t);
    site.z = z[i];
    site.z_t = z_t[i];
    site.psi = kgs_get(psi, i);
    site.potential = V[i];
    for (int f = 0; f < integrals->count; f++) sums[f] += kgs_evaluate(formulas[f], &site);
  }
}

/* Of this rank's threads, in a fixed order. Leaves their sums at zero for the next time. */
static long double collect(const KgsIntegrals *integrals, int f) {
  long double total = 0;
  for (int thread = 0; thread < integrals->threads; thread++) {
    total += sums_of(integrals, thread)[f];
    sums_of(integrals, thread)[f] = 0;
  }
  return total;
}

void kgs_integrate(const KgsIntegrals *integrals, KgsSpace *space, KgsPotential *potential,
                   double t, double *values) {
  if (integrals->count == 0) return;
  const KgsGrid *grid = &space->layout.grid;
  if (!integrals->use_potential) potential = NULL;
  kgs_potential_at(potential, t);
  KGS_SWEEP(kgs_over_points(space, 0, 0), add_chunk(chunk, integrals, potential, t));
  for (int f = 0; f < integrals->count; f++)
    values[f] = (double)(collect(integrals, f) * kgs_grid_volume(grid) / kgs_grid_size(grid));
  kgs_sum(space->comm, values, integrals->count);
}
