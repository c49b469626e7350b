#include "spectral/sweep.h"

#include "base/profile.h"
#include "spectral/fft/exchange.h"
#include "spectral/fft/transit.h"

#include <stdio.h>
#include <stdlib.h>

/* A fault in the code, which is the same on every rank. */
static void forbid(KgsLanes lanes, const char *fault) {
  if (!lanes) return;
  fprintf(stderr, "kgs: error: array %d %s\n", __builtin_ctzll(lanes) % KGS_MAX_ARRAYS, fault);
  abort();
}

void kgs_abort_for_scratch(void) {
  fputs("kgs: error: a kernel takes more than KGS_CHUNK_SCRATCH arrays\n", stderr);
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
  KgsLanes all = sweep->receive | sweep->send;
  if (!kgs_space_stage(sweep->space, all))
    forbid(all, "travels with more lanes than there are stages");
}

/* Over modes, a chunk is as many whole columns as fit, or a piece of one long column. */
static void shape_chunks(KgsSweep *sweep) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t rows = l->planes.total;
  sweep->chunk_rows = kgs_round_up(kgs_ceil_div(rows, kgs_ceil_div(2 * rows, KGS_CHUNK)), 4);
  sweep->pieces = sweep->over_modes ? kgs_ceil_div(rows, sweep->chunk_rows)
                                    : kgs_ceil_div(l->planes_at_once * l->plane_size, KGS_CHUNK);
  sweep->chunk_columns = kgs_max(KGS_CHUNK / (2 * rows), 1);
}

static void place_over_modes(const KgsSweep *sweep, int64_t index, KgsChunk *chunk) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t group = sweep->pieces > 1 ? index / sweep->pieces : index;
  int64_t staged = group * sweep->chunk_columns;
  chunk->column = sweep->first * l->width + staged;
  chunk->row = (index - group * sweep->pieces) * sweep->chunk_rows;
  chunk->columns = kgs_min(sweep->chunk_columns, sweep->count * l->width - staged);
  chunk->rows = kgs_min(sweep->chunk_rows, l->planes.total - chunk->row);
  chunk->size = 2 * chunk->columns * chunk->rows;
  chunk->in_stage = 2 * (staged * l->planes.total + chunk->row);
  chunk->in_array = sweep->first * l->tile_size + chunk->in_stage;
}

static void place_over_points(const KgsSweep *sweep, int64_t index, KgsChunk *chunk) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t number = sweep->batches > 1 ? index / sweep->pieces : 0;
  int64_t start = (index - number * sweep->pieces) * KGS_CHUNK;
  KgsBatch batch = kgs_batch(sweep, number);
  chunk->size = kgs_min(KGS_CHUNK, batch.count * l->plane_size - start);
  chunk->in_stage = batch.in_stage + start;
  chunk->in_array = batch.first * l->plane_size + start;
}

void kgs_sweep_chunk(const KgsSweep *sweep, int64_t index, int thread, KgsChunk *chunk) {
  *chunk = (KgsChunk){.space = sweep->space, .thread = thread};
  (sweep->over_modes ? place_over_modes : place_over_points)(sweep, index, chunk);
}

static void move_on(KgsSweep *sweep) {
  const KgsLayout *l = &sweep->space->layout;
  sweep->first += sweep->count;
  if (sweep->over_modes) {
    sweep->batches = sweep->count = kgs_min(l->tile_batches, l->tiles.count - sweep->first);
    sweep->chunks = kgs_ceil_div(sweep->count * l->width, sweep->chunk_columns) * sweep->pieces;
  } else {
    sweep->count = kgs_min(l->plane_batches * l->planes_at_once, l->planes.count - sweep->first);
    sweep->batches = kgs_ceil_div(sweep->count, l->planes_at_once);
    sweep->chunks = sweep->count / l->planes_at_once * sweep->pieces +
                    kgs_ceil_div(sweep->count % l->planes_at_once * l->plane_size, KGS_CHUNK);
  }
}

typedef void Move(const KgsBatch *batch, int array, bool sloped);

/* The first thread keeps the exchange going. */
static void move_batch(const KgsSweep *sweep, KgsBatch batch, int thread, KgsLanes lanes,
                       Move *move) {
  for (uint32_t arrays = (uint32_t)lanes; arrays; arrays &= arrays - 1) {
    int array = __builtin_ctz(arrays);
    move(&batch, array, lanes >> (KGS_MAX_ARRAYS + array) & 1);
    if (thread == 0) kgs_exchange_advance(sweep);
  }
}

static void move_lanes(const KgsSweep *sweep, KgsLanes lanes, Move *move) {
  if (!lanes) return;
  kgs_event_begin(KGS_EVENT_TRANSFORM);
  KGS_ON_THREADS(sweep->space->options.threads, sweep->batches,
                 move_batch(sweep, kgs_batch(sweep, item), thread, lanes, move););
  kgs_event_end(KGS_EVENT_TRANSFORM);
}

bool kgs_sweep_next(KgsSweep *sweep) {
  if (sweep->count > 0) {
    kgs_event_end(KGS_EVENT_POINTWISE);
    move_lanes(sweep, sweep->send, sweep->over_modes ? kgs_send_tile : kgs_send_planes);
  } else {
    take_lanes(sweep);
    shape_chunks(sweep);
    kgs_exchange_begin(sweep);
  }
  move_on(sweep);
  if (sweep->count == 0) {
    sweep->space->in_transit &= ~sweep->receive | sweep->send;
    kgs_exchange_finish(sweep);
    return false;
  }
  kgs_exchange_advance(sweep);
  move_lanes(sweep, sweep->receive, sweep->over_modes ? kgs_receive_tile : kgs_receive_planes);
  kgs_event_begin(KGS_EVENT_POINTWISE);
  return true;
}
