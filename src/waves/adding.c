#include "waves/adding.h"

#include "spectral/tally.h"
#include "waves/profile.h"

/* Sums, then the largest φ and Z, anywhere and half a box away. */
enum { SQUARE, OUTER_SQUARE, OVERLAP, SUMS, PEAK = SUMS, EDGE, WELL_PEAK, WELL_EDGE, TALLIES };

/* Z's images shift the wave by their own size, but φ's only by the square of theirs. */
static const double LARGE_WELL_EDGE = 1e-2, FLAT = 0.999;

/* Sends z_t = −V·∇Z. */
static void send_rate(KgsChunk *chunk, const KgsWave *wave) {
  double *rate = kgs_at(chunk, KGS_REAL_VIA), *slope = kgs_scratch(chunk);
  KGS_EACH (i, chunk) rate[i] = 0;
  for (int axis = 0; axis < chunk->space->layout.grid.dim; axis++) {
    kgs_differentiate_real(chunk, axis, kgs_at(chunk, KGS_WELL_HAT), slope);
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

static void add_point(KgsSpace *space, const KgsModel *model, const KgsWave *wave, int64_t i,
                      long double *tally) {
  const KgsGrid *grid = &space->layout.grid;
  double x[3], xi[3], phi = kgs_values(space, KGS_PHI)[i], well = kgs_values(space, KGS_WELL)[i];
  kgs_position(grid, &space->layout.slab, i, x);
  kgs_offset(grid, x, wave->at, xi);
  KgsPoint point = kgs_get_point(space, i);
  tally[OVERLAP] += fabs(phi) * sqrt(kgs_abs2(point.psi));
  point.z += well;
  point.psi += phi * kgs_cis(kgs_dot(wave->velocity, xi) / (2 * model->alpha) + wave->phase);
  kgs_put_point(space, i, point);
  for (int at = 0; at <= is_on_edge(grid, xi); at++) {
    tally[PEAK + at] = fmax((double)tally[PEAK + at], phi);
    tally[WELL_PEAK + at] = fmax((double)tally[WELL_PEAK + at], well);
  }
}

static void conclude(const KgsGrid *grid, const double *sum, KgsWave *wave, const KgsWave *next) {
  double cell = kgs_grid_volume(grid) / (double)kgs_grid_size(grid);
  double well_edge = sum[WELL_EDGE] / sum[WELL_PEAK];
  wave->edge = fmax(sum[EDGE] / sum[PEAK], well_edge > LARGE_WELL_EDGE ? well_edge : 0);
  wave->tail = sqrt(sum[OUTER_SQUARE] / sum[SQUARE]);
  wave->overlap = cell * sum[OVERLAP] / sqrt(wave->mass * next->mass);
}

KgsStatus kgs_add_wave(KgsSpace *space, const KgsModel *model, KgsWave *waves, int index) {
  KgsWave *wave = &waves[index];
  KgsTallies tallies;
  double sum[TALLIES];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, 0, KGS_REAL_VIA.lanes),
            (send_rate(chunk, wave), tally_tail(chunk, model, wave, &tallies.by[thread])));
  KGS_SWEEP(kgs_over_points(space, KGS_REAL_VIA.lanes, 0), add_rate(chunk));
  KGS_ON_THREADS(space->options.threads, space->layout.slab.size,
                 add_point(space, model, wave, item, tallies.by[thread].of););
  kgs_tallies_total(space, &tallies, SUMS, TALLIES - SUMS, sum);
  conclude(&space->layout.grid, sum, wave, &waves[wave->neighbour]);
  if (sum[EDGE] < FLAT * sum[PEAK]) return KGS_OK;
  return KGS_REFUSE("the iteration finds only a state that is flat across the box");
}
