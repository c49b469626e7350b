#include "spectral/transit.h"

#include "spectral/plans.h"

#include <string.h>

enum { LINE = 8 }; // doubles in a cache line; a tile's row is a whole number of lines

/* Where a plane's part of a tile lies in a parcel, both counted within their owners' slabs. */
KGS_INLINE int64_t in_parcel(const KgsLayout *l, int64_t tile, int64_t plane) {
  return 2 * l->width * (tile * l->planes.block + plane);
}

/* to = from / points. A rounded reciprocal would scale the mass the same way at every step, so
 * multiply only by one that is exact. */
KGS_INLINE void normalise(double *restrict to, const double *restrict from, int64_t count,
                          int64_t points) {
  double n = (double)points, reciprocal = 1 / n;
  if ((points & (points - 1)) == 0) {
    for (int64_t j = 0; j < count; j += LINE)
      for (int k = 0; k < LINE; k++) to[j + k] = from[j + k] * reciprocal;
  } else {
    for (int64_t j = 0; j < count; j += LINE)
      for (int k = 0; k < LINE; k++) to[j + k] = from[j + k] / n;
  }
}

KGS_INLINE void copy_lines(double *restrict to, const double *restrict from, int64_t count) {
  for (int64_t j = 0; j < count; j += LINE) memcpy(to + j, from + j, LINE * sizeof(double));
}

/* Copies one thread's share of the tiles between half_stage and the parcels. */
KGS_KERNEL static void move_planes(const KgsSweep *sweep, int array, int64_t share, bool sending) {
  const KgsSpace *s = sweep->space;
  const KgsLayout *l = &s->layout;
  int64_t row = 2 * l->width, points = l->plane_size * l->planes.total;
  int64_t each = kgs_ceil_div(l->tiles.total, s->options.threads);
  int64_t first = share * each, end = kgs_min(first + each, l->tiles.total);
  int64_t ahead = kgs_ceil_div(48 * (int64_t)LINE, row * sweep->count); // tiles to prefetch
  int64_t owner = first / l->tiles.block, owned = first % l->tiles.block;
  for (int64_t tile = first; tile < end; tile++) {
    double *parcel = s->arrays[array] + owner * l->parcel_size + in_parcel(l, owned, sweep->first);
    for (int64_t p = 0; p < sweep->count; p++) {
      double *staged = s->half_stage + (p * l->tiles.total + tile) * row;
      for (int64_t j = 0; j < row; j += LINE)
        __builtin_prefetch(parcel + in_parcel(l, ahead, p) + j);
      if (sending)
        normalise(parcel + p * row, staged, row, points);
      else
        copy_lines(staged, parcel + p * row, row);
    }
    if (++owned == l->tiles.block) owner++, owned = 0;
  }
}

void kgs_send_planes(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  const KgsLayout *l = &s->layout;
  fftw_execute_dft_r2c(s->plans->plane_forward, s->stages[array], (fftw_complex *)s->half_stage);
  int64_t padded = l->tiles.total * l->width;
  for (int64_t p = 0; p < sweep->count; p++)
    memset(s->half_stage + 2 * (p * padded + l->columns), 0,
           2 * (size_t)(padded - l->columns) * sizeof(double));
  KGS_ON_THREADS(s->options.threads, s->options.threads, move_planes(sweep, array, item, true););
}

void kgs_receive_planes(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  KGS_ON_THREADS(s->options.threads, s->options.threads, move_planes(sweep, array, item, false););
  fftw_execute_dft_c2r(s->plans->plane_backward, (fftw_complex *)s->half_stage, s->stages[array]);
}

/* Copies one tile between half_stage and the parcels. */
static void move_tile(const KgsSweep *sweep, int array, int64_t tile, bool sending) {
  const KgsSpace *s = sweep->space;
  const KgsLayout *l = &s->layout;
  for (int owner = 0; owner < l->planes.owners; owner++) {
    int64_t first = owner * l->planes.block;
    int64_t rows = kgs_min(l->planes.block, l->planes.total - first);
    double *parcel = s->arrays[array] + owner * l->parcel_size;
    parcel += in_parcel(l, sweep->first + tile, 0);
    double *staged = s->half_stage + tile * l->tile_size + 2 * first * l->width;
    memcpy(sending ? parcel : staged, sending ? staged : parcel,
           (size_t)(2 * rows * l->width) * sizeof(double));
  }
}

void kgs_send_tiles(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  fftw_execute_dft(s->plans->column_backward, (fftw_complex *)s->stages[array],
                   (fftw_complex *)s->half_stage);
  KGS_ON_THREADS(s->options.threads, sweep->count, move_tile(sweep, array, item, true););
}

void kgs_receive_tiles(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  KGS_ON_THREADS(s->options.threads, sweep->count, move_tile(sweep, array, item, false););
  fftw_execute_dft(s->plans->column_forward, (fftw_complex *)s->half_stage,
                   (fftw_complex *)s->stages[array]);
}

void kgs_transpose(const KgsSweep *sweep, int array) {
  KgsSpace *s = sweep->space;
  double *sent = s->arrays[array];
  fftw_mpi_execute_r2r(sweep->over_modes ? s->plans->to_planes : s->plans->to_tiles, sent,
                       s->spare);
  s->arrays[array] = s->spare;
  s->spare = sent;
}
