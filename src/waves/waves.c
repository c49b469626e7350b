#include "waves/waves.h"

#include "waves/adding.h"
#include "waves/estimates.h"
#include "waves/profile.h"
#include "waves/search.h"

static const double LARGE_EDGE = 1e-4, LARGE_TAIL = 1e-4, LARGE_OVERLAP = 1e-2;

/* Each kind of warning is given once, for the worst wave. */
static void warn(MPI_Comm comm, KgsWaves *waves, const char *about) {
  const KgsWave *wide = waves->of, *sharp = waves->of, *close = waves->of;
  for (const KgsWave *wave = waves->of; wave < waves->of + waves->count; wave++) {
    if (wave->edge > wide->edge) wide = wave;
    if (wave->tail > sharp->tail) sharp = wave;
    if (wave->overlap > close->overlap) close = wave;
  }
  if (wide->edge > LARGE_EDGE && wide->edge > sharp->tail) // else it is the grid's ringing
    kgs_warn(comm,
             "%s: the box is too small for this wave, which still has %s%.1e of its height half a "
             "box away; use a larger -length",
             wide->label.text, about, wide->edge);
  waves->told_of_grid = sharp->tail > LARGE_TAIL;
  if (waves->told_of_grid)
    kgs_warn(comm,
             "%s: the grid is too coarse for this wave, which has %s%.1e of its norm in or beyond "
             "the top third of the modes; use a finer -grid",
             sharp->label.text, about, sharp->tail);
  if (close->overlap > LARGE_OVERLAP)
    kgs_warn(
        comm,
        "%s: this wave overlaps that of entry %d by %s%.2g%%, so they do not start as separate "
        "waves; move them apart with at=",
        close->label.text, close->neighbour + 1, about, 100 * close->overlap);
}

void kgs_waves_foresee(MPI_Comm comm, KgsWaves *waves, const KgsDatumContext *context) {
  for (int w = 0; w < waves->count; w++)
    kgs_estimate_faults(&context->grid, &context->model, waves->of, w);
  warn(comm, waves, "about ");
}

static KgsStatus compute(KgsSpace *space, const KgsModel *model, KgsWave *waves, int index) {
  KgsWave *wave = &waves[index];
  if (wave->frequency > 0) kgs_profile_guess(space, model, wave);
  KGS_TRY(wave->frequency > 0 ? kgs_profile_solve(space, model, wave)
                              : kgs_search_by_mass(space, model, wave));
  kgs_profile_place(space, model, wave);
  return kgs_add_wave(space, model, waves, index);
}

/* Adds the likely cause to the refusal of the wave as it was asked for. */
static KgsStatus explain(const KgsGrid *grid, const KgsModel *model, KgsWave wave) {
  kgs_estimate_faults(grid, model, &wave, 0);
  const char *cause = "";
  if (fmax(wave.edge, wave.tail) > 100 * LARGE_EDGE)
    cause = wave.edge > wave.tail ? "; the box is too small for this wave, so use a larger -length"
                                  : "; the grid is too coarse for this wave, so use a finer -grid";
  return KGS_REFUSE("%s: %s%s", wave.label.text, kgs_error_message(), cause);
}

KgsStatus kgs_waves_fill(KgsWaves *waves, KgsSpace *space, const KgsModel *model) {
  for (int64_t i = 0; i < space->layout.slab.size; i++) kgs_put_point(space, i, (KgsPoint){0});
  for (int w = 0; w < waves->count; w++) {
    KgsWave asked = waves->of[w];
    if (compute(space, model, waves->of, w) != KGS_OK)
      return explain(&space->layout.grid, model, asked);
  }
  warn(space->comm, waves, "");
  return KGS_OK;
}

static KgsLabel show(const KgsWave *wave) {
  if (wave->mass == 0) return kgs_label("frequency %.10g", wave->frequency);
  if (wave->frequency == 0) return kgs_label("mass %.10g", wave->mass);
  return kgs_label("frequency %.10g, mass %.10g, residual %.0e", wave->frequency, wave->mass,
                   wave->residual);
}

void kgs_print_waves(MPI_Comm comm, const KgsWaves *waves) {
  for (int w = 0; w < waves->count; w++)
    kgs_say(comm, "  wave %-3d %s", w + 1, show(&waves->of[w]).text);
}
