/* From the text of -init_waves to waves, of which those are refused that cannot exist. */
#include "base/memory.h"
#include "formulas/keys.h"
#include "waves/estimates.h"

/* A wave must be slower than every wave of z, so that |v·k| < Ω. For r = 1 the slowest are the
 * shortest, at the speed c. For r > 1, Ω² − |v|²K is least where its slope in K is 0. */
static KgsStatus check_speed(const KgsListEntry *entry, const KgsGrid *grid, const KgsModel *model,
                             double speed) {
  if (speed == 0) return KGS_OK;
  if (model->s != 1)
    return kgs_refuse_entry(
        entry, "velocity",
        "a wave keeps its shape in motion only for -power_psi 1; leave the velocity out");
  if (!kgs_z_evolves(model) || (model->g == 0 && model->g_gradient == 0)) return KGS_OK;
  if (model->r < 1)
    return kgs_refuse_entry(entry, "velocity",
                            "with -power_z below 1, short waves of z are slower than any "
                            "moving wave, which would radiate them; leave the velocity out");
  if (model->r == 1)
    return speed < model->c
               ? KGS_OK
               : kgs_refuse_entry(entry, "velocity", "the speed %g must be below c = %g", speed,
                                  model->c);
  double K = pow(kgs_square(speed / model->c) / model->r, 1 / (model->r - 1));
  K = fmin(fmax(K, kgs_least_K(grid)), kgs_largest_K(grid));
  double slowest = kgs_mode(model, K).Omega / sqrt(K);
  if (speed < slowest) return KGS_OK;
  return kgs_refuse_entry(entry, "velocity",
                          "at the speed %g the wave would radiate waves of z, some of which move "
                          "at only %g; slow it down",
                          speed, slowest);
}

/* Whether R − β is positive in some mode, for a wave that moves along it. */
static bool attracts(const KgsGrid *grid, const KgsModel *model, double speed) {
  int steps = (int)(10 * log(kgs_largest_K(grid) / kgs_least_K(grid)));
  for (int n = -1; n <= steps; n++) {
    KgsMode mode = kgs_mode(model, n < 0 ? 0 : kgs_least_K(grid) * exp(0.1 * n));
    if (kgs_moving_response(model, mode.R, mode.Omega, speed * speed * mode.K) > model->beta)
      return true;
  }
  return false;
}

static KgsStatus check_wave(const KgsListEntry *entry, const KgsGrid *grid, const KgsModel *model,
                            const KgsWave *wave) {
  if ((wave->frequency > 0) == (wave->mass > 0))
    return kgs_refuse_entry(entry, NULL, "give either frequency= or mass=, as each sets the other");
  double speed = hypot(hypot(wave->velocity[0], wave->velocity[1]), wave->velocity[2]);
  KGS_TRY(check_speed(entry, grid, model, speed));
  if (!kgs_may_attract(model))
    return kgs_refuse_entry(entry, NULL,
                            "nothing in this system draws psi together; give a positive -coupling "
                            "or a negative -cubic, or use -init_ground in a -potential");
  if (!attracts(grid, model, speed))
    return kgs_refuse_entry(entry, NULL,
                            "-cubic %g repels more than z attracts at every wavelength, so there "
                            "is no wave; make it smaller, or use -init_ground in a -potential",
                            model->beta);
  double least = kgs_least_mass(entry->list->dim, model, wave->velocity);
  if (wave->mass > 0 && wave->mass <= least)
    return kgs_refuse_entry(entry, "mass",
                            "%g is too small: in %dD, in this system and at this speed, no wave "
                            "has a mass below %.5g",
                            wave->mass, entry->list->dim, least);
  return KGS_OK;
}

static KgsStatus read_wave(const KgsListEntry *entry, const KgsDatumContext *context,
                           KgsWave *wave) {
  const KgsGrid *grid = &context->grid;
  *wave = (KgsWave){.label = kgs_show_entry(entry)};
  kgs_middle(grid, wave->at);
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
  KGS_TRY(check_wave(entry, grid, &context->model, wave));
  wave->estimate = kgs_estimate(grid, &context->model, wave);
  if (wave->frequency > 0 || wave->estimate.frequency > 0) return KGS_OK;
  return kgs_refuse_entry(entry, "mass",
                          "this picks a stable wave, and in this system none fits the box and "
                          "grid; give frequency= for an unstable one");
}

/* The nearest of the earlier waves, in decay lengths of the wider of the two. */
static int neighbour_of(const KgsGrid *grid, const KgsWave *waves, int index) {
  int neighbour = 0;
  double xi[3], least = INFINITY;
  for (int w = 0; w < index; w++) {
    double decay = fmin(waves[w].estimate.decay, waves[index].estimate.decay);
    double apart = decay * sqrt(kgs_offset(grid, waves[w].at, waves[index].at, xi));
    if (apart < least) least = apart, neighbour = w;
  }
  return neighbour;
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
    waves->of[entry.index].neighbour = neighbour_of(&context->grid, waves->of, entry.index);
  }
  return KGS_OK;
}
