#include "base/memory.h"
#include "formulas/keys.h"
#include "waves/estimates.h"
#include "waves/waves.h"

static KgsStatus check_wave(const KgsListEntry *entry, const KgsModel *model, const KgsWave *wave) {
  if ((wave->frequency > 0) == (wave->mass > 0))
    return kgs_refuse_entry(entry, NULL, "give either frequency= or mass=, as each sets the other");
  double speed = hypot(hypot(wave->velocity[0], wave->velocity[1]), wave->velocity[2]);
  if (speed >= model->c)
    return kgs_refuse_entry(entry, "velocity", "the speed %g must be below c = %g", speed,
                            model->c);
  double least = kgs_least_mass(entry->list->dim, model, wave->velocity);
  if (wave->mass > 0 && wave->mass <= least)
    return kgs_refuse_entry(entry, "mass",
                            "%g is too small: in %dD, with this c, dispersion and speed, no wave "
                            "has a mass below %.5g",
                            wave->mass, entry->list->dim, least);
  return KGS_OK;
}

static KgsStatus read_wave(const KgsListEntry *entry, const KgsDatumContext *context,
                           KgsWave *wave) {
  const KgsGrid *grid = &context->grid;
  *wave = (KgsWave){.label = kgs_show_entry(entry)};
  for (int axis = 0; axis < grid->dim; axis++)
    wave->at[axis] = grid->origin[axis] + grid->length[axis] / 2;
  KgsKey keys[] = {{"frequency", .positive = &wave->frequency},
                   {"mass", .positive = &wave->mass},
                   {"at", .vector = wave->at},
                   {"velocity", .vector = wave->velocity},
                   {"phase", .number = &wave->phase}};
  KGS_TRY(kgs_read_keys(entry, keys, KGS_COUNT(keys)));
  for (int axis = 0; axis < grid->dim; axis++) // far images would lose the grid's digits
    if (fabs(wave->at[axis] - grid->origin[axis]) > grid->length[axis])
      wave->at[axis] =
          grid->origin[axis] + fmod(wave->at[axis] - grid->origin[axis], grid->length[axis]);
  return check_wave(entry, &context->model, wave);
}

static int nearest_before(const KgsGrid *grid, const KgsWave *waves, int index) {
  int nearest = 0;
  double xi[3], least = INFINITY;
  for (int w = 0; w < index; w++) {
    double apart = kgs_offset(grid, waves[w].at, waves[index].at, xi);
    if (apart < least) least = apart, nearest = w;
  }
  return nearest;
}

KgsStatus kgs_waves_read(const char *text, const KgsDatumContext *context, KgsWaves *waves) {
  KgsConstants constants = kgs_constants_with_c(&context->constants, context->model.c);
  KgsEntries list = {"-init_waves", text, context->grid.dim, &constants, 0};
  KGS_TRY(kgs_check_entries(&list));
  if (list.count == 0) return KGS_REFUSE("-init_waves names no wave; write, say, frequency=0.5");
  if (context->model.alpha <= 0)
    return KGS_REFUSE("-init_waves: solitary waves exist only for a positive -dispersion");
  for (int axis = 0; axis < list.dim; axis++)
    if (context->grid.points[axis] == 1)
      return KGS_REFUSE(
          "-init_waves: no wave fits the one point along x%d; leave that axis out of -grid",
          axis + 1);
  waves->count = list.count;
  waves->of = kgs_zeroed((size_t)list.count * sizeof(KgsWave));
  for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);) {
    KGS_TRY(read_wave(&entry, context, &waves->of[entry.index]));
    waves->of[entry.index].neighbour = nearest_before(&context->grid, waves->of, entry.index);
  }
  return KGS_OK;
}
