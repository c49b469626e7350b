#include "waves/waves.h"

#include "waves/profile.h"

#include <string.h>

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
  for (KgsWave *wave = waves->of; wave < waves->of + waves->count; wave++) {
    kgs_estimate_edge_and_tail(&context->grid, &context->model, wave);
    if (wave > waves->of)
      wave->overlap =
          fmin(kgs_estimate_overlap(&context->grid, wave, &waves->of[wave->neighbour]), 1);
  }
  warn(comm, waves, "about ");
}

/* Adds the likely cause to the refusal of the wave as it was asked for. */
static KgsStatus explain(const KgsGrid *grid, const KgsModel *model, KgsWave wave) {
  kgs_estimate_edge_and_tail(grid, model, &wave);
  const char *cause = "";
  if (fmax(wave.edge, wave.tail) > 100 * LARGE_EDGE)
    cause = wave.edge > wave.tail ? "; the box is too small for this wave, so use a larger -length"
                                  : "; the grid is too coarse for this wave, so use a finer -grid";
  return KGS_REFUSE("%s: %s%s", wave.label.text, kgs_error_message(), cause);
}

/* The search for a mass that collapses may end at the grid's scale. */
static KgsStatus check_collapse(const KgsModel *model, const KgsWave *wave) {
  if (wave->tail < KGS_CONTRACTED || !kgs_may_collapse(model)) return KGS_OK;
  return KGS_REFUSE("%s: the wave of mass %g contracts to the grid; use a finer -grid, or a "
                    "smaller mass if this one collapses and has no wave",
                    wave->label.text, wave->mass);
}

static void clear(KgsSpace *space, KgsRealField field) {
  int64_t size = space->layout.slab.size;
  if (size > 0) memset(kgs_values(space, field), 0, (size_t)size * sizeof(double));
}

/* There is no room to keep profiles, so the two are found again. */
static KgsStatus measure_pair(KgsSpace *space, const KgsModel *model, KgsWave *wave,
                              const KgsWave *neighbour) {
  KgsWave pair[] = {*neighbour, *wave};
  clear(space, KGS_OTHERS);
  for (int w = 0; w < 2; w++) {
    KGS_TRY(kgs_profile_find(space, model, &pair[w]));
    wave->overlap = kgs_profile_join(space, &pair[w]);
  }
  return KGS_OK;
}

/* From the third wave on, an overlap is so far the sum of those with all earlier waves. Replaces it
 * with the pair's own wherever that could be the one to warn of. */
static KgsStatus separate_overlaps(KgsSpace *space, const KgsModel *model, KgsWaves *waves) {
  double worst = LARGE_OVERLAP;
  for (int w = 1; w < waves->count; w++) {
    KgsWave *wave = &waves->of[w];
    if (w > 1 && wave->overlap > worst)
      KGS_TRY(measure_pair(space, model, wave, &waves->of[wave->neighbour]));
    worst = fmax(worst, wave->overlap);
  }
  return KGS_OK;
}

KgsStatus kgs_waves_fill(KgsWaves *waves, KgsSpace *space, const KgsModel *model) {
  for (int f = 0; f < KGS_FIELDS; f++) clear(space, kgs_field(f));
  clear(space, KGS_OTHERS);
  for (KgsWave *wave = waves->of; wave < waves->of + waves->count; wave++) {
    KgsWave asked = *wave;
    if (kgs_profile_find(space, model, wave) != KGS_OK ||
        kgs_profile_add(space, model, wave) != KGS_OK)
      return explain(&space->layout.grid, model, asked);
    if (asked.mass > 0) KGS_TRY(check_collapse(model, wave));
  }
  KGS_TRY(separate_overlaps(space, model, waves));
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
