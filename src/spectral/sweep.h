/* A sweep is one pass over the points or over the modes, with transforms fused into it. For a few
 * planes or tiles at a time it finishes the transforms of the channels that it receives, calls a
 * kernel on the values while they are in cache, and starts the transforms of those that it sends.
 *
 *     KGS_KERNEL static void square(KgsChunk *chunk) {
 *       const double *f = kgs_at(chunk, F);
 *       double *g = kgs_at(chunk, G);
 *       KGS_EACH (i, chunk) g[i] = f[i] * f[i];
 *     }
 *     KGS_SWEEP(kgs_over_points(space, F.lanes, G.lanes), square(chunk));
 *
 * A kernel may receive and send through the same array under two names, if it reads element i
 * before it writes it. It may use no channel but those of its sweep, as only they have a stage.
 * Sweeps are collective. A rank that owns nothing calls no kernel.
 *
 * Names that share an array must take turns. The program stops if a sweep sends over what is still
 * in transit or receives what was never sent, and with assertions on, if a kernel uses such an
 * array as a field. */
#pragma once

#include "base/threads.h"
#include "spectral/space.h"

#include <assert.h>

typedef struct {
  KgsSpace *space;
  bool over_modes;
  KgsLanes receive, send;
  int64_t first, count;    /* the local planes or tiles that are in the stages */
  int64_t batches, chunks; /* how many batches they make, and the kernel calls that cover them */
  int64_t pieces;          /* chunks in a batch of planes, or in a column */
  int64_t chunk_rows, chunk_columns; /* over modes: the shape of a chunk */
} KgsSweep;

/* What one call of a kernel works on: `size` consecutive doubles of each array. */
typedef struct {
  const KgsSpace *space;
  int thread;
  int64_t size;
  int64_t in_array, in_stage;
  int64_t column, row;   /* over modes: where it starts among this rank's modes, */
  int64_t columns, rows; /* and its shape */
  int scratch_taken;
} KgsChunk;

static inline KgsSweep kgs_over_points(KgsSpace *space, KgsLanes receive, KgsLanes send) {
  return (KgsSweep){.space = space, .receive = receive, .send = send};
}

static inline KgsSweep kgs_over_modes(KgsSpace *space, KgsLanes receive, KgsLanes send) {
  return (KgsSweep){.space = space, .over_modes = true, .receive = receive, .send = send};
}

/* The lanes of channels that travel at the same time, and so must not overlap. */
#define KGS_TOGETHER(...)                                                                          \
  kgs_together((const KgsLanes[]){__VA_ARGS__}, KGS_COUNT(((const KgsLanes[]){__VA_ARGS__})))
KgsLanes kgs_together(const KgsLanes *lanes, int count);

/* Sends what the stages hold and refills them. False when the sweep is over. */
bool kgs_sweep_next(KgsSweep *sweep);
void kgs_sweep_chunk(const KgsSweep *sweep, int64_t index, int thread, KgsChunk *chunk);

/* Makes `call` for each chunk, on the space's threads, with the KgsChunk * named `chunk`. */
#define KGS_SWEEP(start, call)                                                                     \
  for (KgsSweep sweep = (start); kgs_sweep_next(&sweep);)                                          \
  KGS_ON_THREADS(sweep.space->options.threads, sweep.chunks, {                                     \
    KgsChunk current, *chunk = &current;                                                           \
    kgs_sweep_chunk(&sweep, item, thread, chunk);                                                  \
    (call);                                                                                        \
  })

/* A chunk of complex numbers. */
typedef struct {
  double *re, *im;
} KgsComplexes;

KGS_INLINE double complex kgs_get(KgsComplexes f, int64_t i) { return CMPLX(f.re[i], f.im[i]); }

KGS_INLINE void kgs_put(KgsComplexes f, int64_t i, double complex value) {
  f.re[i] = creal(value);
  f.im[i] = cimag(value);
}

/* The vectorised loop of a kernel. */
#define KGS_EACH(i, chunk)                                                                         \
  KGS_PRAGMA(omp simd)                                                                             \
  for (int64_t i = 0; i < (chunk)->size; i++) // NOLINT(bugprone-macro-parentheses)

_Noreturn void kgs_abort_for_scratch(void);

/* A temporary array that lasts until the kernel returns. */
KGS_INLINE double *kgs_scratch(KgsChunk *chunk) {
  if (chunk->scratch_taken == KGS_CHUNK_SCRATCH) kgs_abort_for_scratch();
  int64_t slot = (int64_t)chunk->thread * KGS_CHUNK_SCRATCH + chunk->scratch_taken++;
  return chunk->space->scratch + slot * KGS_SCRATCH_STRIDE;
}

KGS_INLINE KgsComplexes kgs_complex_scratch(KgsChunk *chunk) {
  double *re = kgs_scratch(chunk);
  return (KgsComplexes){re, kgs_scratch(chunk)};
}

/* The chunk's part of a field, spectrum, channel or symbol: a double * if that is real, else
 * KgsComplexes. */
// clang-format off
#define kgs_at(chunk, name)                                                                          \
  _Generic((name),                                                                                 \
           KgsRealField: kgs_real_field_at,       KgsComplexField: kgs_complex_field_at,           \
           KgsRealSpectrum: kgs_real_spectrum_at, KgsComplexSpectrum: kgs_complex_spectrum_at,     \
           KgsRealChannel: kgs_real_channel_at,   KgsComplexChannel: kgs_complex_channel_at,       \
           KgsRealSymbol: kgs_real_symbol_at,     KgsComplexSymbol: kgs_complex_symbol_at)(chunk, name)
// clang-format on

/* Asks for the next chunk too, which then arrives while this one is worked on. */
KGS_INLINE double *kgs_real_field_at(KgsChunk *chunk, KgsRealField f) {
  assert(!(chunk->space->in_transit >> f.array & 1));
  double *values = chunk->space->arrays[f.array] + chunk->in_array;
  if (chunk->space->layout.plain) return values; // which is in cache, or read from end to end
  for (int64_t i = 0; i < chunk->size; i += 8) __builtin_prefetch(values + chunk->size + i);
  return values;
}

KGS_INLINE KgsComplexes kgs_complex_field_at(KgsChunk *chunk, KgsComplexField f) {
  return (KgsComplexes){kgs_real_field_at(chunk, (KgsRealField){f.array}),
                        kgs_real_field_at(chunk, (KgsRealField){f.array + 1})};
}

KGS_INLINE double *kgs_real_spectrum_at(KgsChunk *chunk, KgsRealSpectrum f) {
  return kgs_real_field_at(chunk, (KgsRealField){f.array});
}

KGS_INLINE KgsComplexes kgs_complex_spectrum_at(KgsChunk *chunk, KgsComplexSpectrum f) {
  return kgs_complex_field_at(chunk, (KgsComplexField){f.array});
}

KGS_INLINE double *kgs_real_channel_at(KgsChunk *chunk, KgsRealChannel f) {
  return chunk->space->stages[f.array] + chunk->in_stage;
}

KGS_INLINE KgsComplexes kgs_complex_channel_at(KgsChunk *chunk, KgsComplexChannel f) {
  double *const *parts = chunk->space->stages + f.array;
  return (KgsComplexes){parts[0] + chunk->in_stage, parts[1] + chunk->in_stage};
}

/* These two unfold the table into scratch arrays; see symbol.h. */
double *kgs_real_symbol_at(KgsChunk *chunk, KgsRealSymbol symbol);
KgsComplexes kgs_complex_symbol_at(KgsChunk *chunk, KgsComplexSymbol symbol);
