#include "spectral/sweep.h"

#include "base/profile.h"
#include "spectral/transit.h"

#include <stdio.h>
#include <stdlib.h>

/* A fault in the code, which is the same on every rank. */
static void forbid(KgsLanes lanes, const char *fault) {
  if (!lanes) return;
  fprintf(stderr, "kgs: error: array %d %s\n", __builtin_ctz(lanes), fault);
  abort();
}

KgsLanes kgs_together(const KgsLanes *lanes, int count) {
  KgsLanes all = 0;
  for (int i = 0; i < count; all |= lanes[i++])
    forbid(all & lanes[i], "is in two channels at once");
  return all;
}

static void take_lanes(const KgsSweep *sweep) {
  KgsLanes *in_transit = &sweep->space->in_transit;
  forbid(sweep->receive & ~*in_transit, "is received, but was not sent");
  forbid(sweep->send & *in_transit & ~sweep->receive, "is sent while it is still in transit");
  *in_transit |= sweep->send;
}

/* Over modes, a run is as many whole columns as fit, or a piece of one long column. */
static void cut_into_runs(KgsSweep *sweep) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t rows = l->planes.total;
  sweep->pieces = kgs_ceil_div(2 * rows, KGS_RUN);
  sweep->run_rows = kgs_ceil_div(rows, sweep->pieces);
  sweep->run_columns = kgs_max(KGS_RUN / (2 * rows), 1);
  sweep->runs = kgs_ceil_div(sweep->count * l->width, sweep->run_columns) * sweep->pieces;
}

static KgsRun run_over_modes(const KgsSweep *sweep, int64_t index) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t group = sweep->pieces > 1 ? index / sweep->pieces : index;
  int64_t staged = group * sweep->run_columns;
  KgsRun run = {.column = sweep->first * l->width + staged,
                .row = (index - group * sweep->pieces) * sweep->run_rows};
  run.columns = kgs_min(sweep->run_columns, sweep->count * l->width - staged);
  run.rows = kgs_min(sweep->run_rows, l->planes.total - run.row);
  run.size = 2 * run.columns * run.rows;
  run.in_stage = 2 * (staged * l->planes.total + run.row);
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
    cut_into_runs(sweep);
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
  } else {
    take_lanes(sweep);
  }
  move_on(sweep);
  if (sweep->count == 0) {
    sweep->space->in_transit &= ~sweep->receive | sweep->send;
    if (sweep->space->spare) for_lanes(sweep, sweep->send, kgs_transpose, KGS_EVENT_TRANSPOSE);
    return false;
  }
  for_lanes(sweep, sweep->receive, sweep->over_modes ? kgs_receive_tiles : kgs_receive_planes,
            KGS_EVENT_TRANSFORM);
  kgs_event_begin(KGS_EVENT_POINTWISE);
  return true;
}
