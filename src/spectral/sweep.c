#include "spectral/sweep.h"

#include "base/profile.h"
#include "spectral/transit.h"

/* Over modes, a run is as many whole rows of a tile as fit, or a piece of one long row. */
static int64_t run_columns(const KgsLayout *l) { return kgs_min(l->width, KGS_RUN / 2); }
static int64_t run_rows(const KgsLayout *l) { return KGS_RUN / 2 / run_columns(l); }
static int64_t runs_across(const KgsLayout *l) { return kgs_ceil_div(l->width, run_columns(l)); }
static int64_t runs_down(const KgsLayout *l) { return kgs_ceil_div(l->planes.total, run_rows(l)); }

static KgsRun run_over_modes(const KgsSweep *sweep, int64_t index) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t across = runs_across(l), down = runs_down(l), staged_tile = index / (across * down);
  KgsRun run = {.tile = sweep->first + staged_tile,
                .row = index / across % down * run_rows(l),
                .column = index % across * run_columns(l)};
  run.rows = kgs_min(run_rows(l), l->planes.total - run.row);
  run.columns = kgs_min(run_columns(l), l->width - run.column);
  run.size = 2 * run.rows * run.columns;
  run.in_stage = staged_tile * l->tile_size + 2 * (run.row * l->width + run.column);
  run.in_array = sweep->first * l->tile_size + run.in_stage;
  return run;
}

static KgsRun run_over_points(const KgsSweep *sweep, int64_t index) {
  int64_t plane_size = sweep->space->layout.plane_size, start = index * KGS_RUN;
  return (KgsRun){.size = kgs_min(KGS_RUN, sweep->count * plane_size - start),
                  .in_stage = start,
                  .in_array = sweep->first * plane_size + start};
}

KgsRun kgs_sweep_run(const KgsSweep *sweep, int64_t index, int thread) {
  KgsRun run = sweep->over_modes ? run_over_modes(sweep, index) : run_over_points(sweep, index);
  run.space = sweep->space;
  run.thread = thread;
  return run;
}

static void move_on(KgsSweep *sweep) {
  const KgsLayout *l = &sweep->space->layout;
  sweep->first += sweep->count;
  if (sweep->over_modes) {
    sweep->count = kgs_min(l->tiles_at_once, l->tiles.count - sweep->first);
    sweep->runs = sweep->count * runs_across(l) * runs_down(l);
  } else {
    sweep->count = kgs_min(l->planes_at_once, l->planes.count - sweep->first);
    sweep->runs = kgs_ceil_div(sweep->count * l->plane_size, KGS_RUN);
  }
}

typedef void Action(const KgsSweep *sweep, int array);

static void for_lanes(const KgsSweep *sweep, KgsLanes lanes, Action *action, KgsEvent event) {
  if (!lanes) return;
  kgs_event_begin(event);
  for (int array = 0; lanes; array++, lanes >>= 1)
    if (lanes & 1) action(sweep, array);
  kgs_event_end(event);
}

bool kgs_sweep_next(KgsSweep *sweep) {
  if (sweep->count > 0) {
    kgs_event_end(KGS_EVENT_POINTWISE);
    for_lanes(sweep, sweep->send, sweep->over_modes ? kgs_send_tiles : kgs_send_planes,
              KGS_EVENT_TRANSFORM);
  }
  move_on(sweep);
  if (sweep->count == 0) {
    if (sweep->space->spare) for_lanes(sweep, sweep->send, kgs_transpose, KGS_EVENT_TRANSPOSE);
    return false;
  }
  for_lanes(sweep, sweep->receive, sweep->over_modes ? kgs_receive_tiles : kgs_receive_planes,
            KGS_EVENT_TRANSFORM);
  kgs_event_begin(KGS_EVENT_POINTWISE);
  return true;
}
