/* What one thread transforms at a time: a few planes, or a tile. Private to src/spectral. */
#pragma once

#include "spectral/sweep.h"

typedef struct {
  const KgsSpace *space;
  int64_t first, count; /* among this rank's planes or tiles */
  int64_t in_stage;     /* its place in every stage */
} KgsBatch;

/* One of those that the sweep has in its stages. */
static inline KgsBatch kgs_batch(const KgsSweep *sweep, int64_t number) {
  const KgsLayout *l = &sweep->space->layout;
  int64_t most = sweep->over_modes ? 1 : l->planes_at_once, before = number * most;
  return (KgsBatch){sweep->space, sweep->first + before, kgs_min(most, sweep->count - before),
                    number * (sweep->over_modes ? l->tile_size : l->batch_size)};
}

static inline double *kgs_stage(const KgsBatch *batch, int lane) {
  return batch->space->stages[lane] + batch->in_stage;
}

static inline double *kgs_fftw_stage(const KgsBatch *batch) {
  return batch->space->fftw_stage + batch->in_stage;
}

/* The doubles in a plane's half spectrum, with the padding of its last tile. */
static inline int64_t kgs_half_stride(const KgsLayout *l) { return 2 * l->tiles.total * l->width; }

/* Makes `call` on each thread that shares a batch of planes, with `item` the number of its share.
 */
#define KGS_IN_SHARES(batch, call)                                                                 \
  KGS_ON_THREADS((batch)->space->layout.plane_threads, (batch)->space->layout.plane_threads,       \
                 (call);)
