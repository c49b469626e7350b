/* From a profile to the fields, and what is measured on the way. */
#include "waves/profile.h"

#include "spectral/tally.h"

/* Sums, then the largest φ and |Z|, anywhere and half a box away. */
enum { SQUARE, OUTER_SQUARE, SUMS, PEAK = SUMS, EDGE, WELL_PEAK, WELL_EDGE, TALLIES };

static const double FLAT = 0.999;

static void send_square(KgsChunk *chunk) {
  double *phi = kgs_at(chunk, KGS_PHI), *via = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) via[i] = phi[i] * phi[i];
}

/* Turns F(φ²) into z_t = −v·∇Z. */
static void send_rate(KgsChunk *chunk, const KgsModel *model, const KgsWave *wave) {
  double *rate = kgs_at(chunk, KGS_REAL_VIA), *well = kgs_scratch(chunk),
         *slope = kgs_scratch(chunk);
  kgs_profile_respond(chunk, model, wave);
  kgs_copy(chunk, rate, well);
  KGS_EACH (i, chunk) rate[i] = 0;
  for (int axis = 0; axis < chunk->space->layout.grid.dim; axis++) {
    kgs_differentiate_real(chunk, axis, well, slope);
    KGS_EACH (i, chunk) rate[i] -= wave->velocity[axis] * slope[i];
  }
}

static void tally_tail(KgsChunk *chunk, const KgsModel *model, const KgsWave *wave,
                       KgsTally *tally) {
  const KgsGrid *grid = &chunk->space->layout.grid;
  const double *phi = kgs_at(chunk, KGS_PHI_HAT), *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  double *outer = kgs_scratch(chunk);
  kgs_copy(chunk, kgs_mode_function(chunk, KGS_OUTER), outer);
  for (int axis = 0; axis < grid->dim; axis++) {
    const double *k = kgs_mode_function(chunk, KGS_K_ODD + axis);
    double room = kgs_room_for_modes(grid, model, wave, axis);
    KGS_EACH (i, chunk) outer[i] += fabs(k[i]) >= room;
  }
  for (int64_t i = 0; i < chunk->size; i++) {
    tally->of[SQUARE] += weight[i] * phi[i] * phi[i];
    tally->of[OUTER_SQUARE] += outer[i] > 0 ? weight[i] * phi[i] * phi[i] : 0;
  }
}

static void add_rate(KgsChunk *chunk) {
  double *z_t = kgs_at(chunk, kgs_field(KGS_Z_T)), *rate = kgs_at(chunk, KGS_REAL_VIA);
  KGS_EACH (i, chunk) z_t[i] += rate[i];
}

static bool is_on_edge(const KgsGrid *grid, const double xi[3]) {
  for (int axis = 0; axis < 3; axis++) {
    double points = (double)grid->points[axis];
    if (axis < grid->dim && fabs(xi[axis]) > grid->length[axis] * (0.5 - 0.51 / points))
      return true;
  }
  return false;
}

/* Receives Z, and sends φ² again. */
static void add_z_and_psi(KgsChunk *chunk, const KgsModel *model, const KgsWave *wave,
                          long double *tally) {
  const KgsLayout *layout = &chunk->space->layout;
  const double *phi = kgs_at(chunk, KGS_PHI), *well = kgs_at(chunk, KGS_REAL_VIA);
  double *z = kgs_at(chunk, kgs_field(KGS_Z));
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  for (int64_t i = 0; i < chunk->size; i++) {
    double x[3], xi[3];
    kgs_position(&layout->grid, &layout->slab, chunk->in_array + i, x);
    kgs_offset(&layout->grid, x, wave->at, xi);
    double angle = kgs_dot(wave->velocity, xi) / (2 * model->alpha) + wave->phase;
    z[i] += well[i];
    kgs_put(psi, i, kgs_get(psi, i) + phi[i] * kgs_cis(angle));
    for (int at = 0; at <= is_on_edge(&layout->grid, xi); at++) {
      tally[PEAK + at] = fmax((double)tally[PEAK + at], fabs(phi[i]));
      tally[WELL_PEAK + at] = fmax((double)tally[WELL_PEAK + at], fabs(well[i]));
    }
  }
  send_square(chunk);
}

static void join(KgsChunk *chunk, double scale, long double *sum) {
  double *phi = kgs_at(chunk, KGS_PHI), *others = kgs_at(chunk, KGS_OTHERS);
  for (int64_t i = 0; i < chunk->size; i++) {
    *sum += scale * fabs(phi[i]) * others[i];
    others[i] += scale * fabs(phi[i]);
  }
}

double kgs_profile_join(KgsSpace *space, const KgsWave *wave) {
  const KgsGrid *grid = &space->layout.grid;
  KgsTallies tallies;
  double sum;
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, 0, 0), join(chunk, 1 / sqrt(wave->mass), tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, 1, 0, &sum);
  return sum * kgs_grid_volume(grid) / (double)kgs_grid_size(grid);
}

KgsStatus kgs_profile_add(KgsSpace *space, const KgsModel *model, KgsWave *wave) {
  KgsLanes via = KGS_REAL_VIA.lanes;
  KgsTallies tallies;
  double sum[TALLIES];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_points(space, 0, via), send_square(chunk));
  KGS_SWEEP(kgs_over_modes(space, via, via), (kgs_profile_respond(chunk, model, wave),
                                              tally_tail(chunk, model, wave, &tallies.by[thread])));
  KGS_SWEEP(kgs_over_points(space, via, via),
            add_z_and_psi(chunk, model, wave, tallies.by[thread].of));
  KGS_SWEEP(kgs_over_modes(space, via, via), send_rate(chunk, model, wave));
  KGS_SWEEP(kgs_over_points(space, via, 0), add_rate(chunk));
  kgs_tallies_total(space, &tallies, SUMS, TALLIES - SUMS, sum);

  bool well_is_cut = model->m > 0 && sum[WELL_EDGE] > KGS_LARGE_WELL_EDGE * sum[WELL_PEAK];
  wave->edge = fmax(sum[EDGE] / sum[PEAK], well_is_cut ? sum[WELL_EDGE] / sum[WELL_PEAK] : 0);
  wave->tail = sqrt(sum[OUTER_SQUARE] / sum[SQUARE]);
  wave->overlap = kgs_profile_join(space, wave);
  if (sum[EDGE] < FLAT * sum[PEAK]) return KGS_OK;
  return KGS_REFUSE("the iteration finds only a state that is flat across the box");
}
