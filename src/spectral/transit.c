#include "spectral/transit.h"

#include "spectral/planes.h"
#include "spectral/plans.h"

#include <string.h>

enum { LINE = 8 }; // doubles in a cache line; a tile's row is a whole number of lines

/* Where a plane's part of a tile lies in a parcel, both counted within their owners' slabs. */
KGS_INLINE int64_t in_parcel(const KgsLayout *l, int64_t tile, int64_t plane) {
  return 2 * l->width * (tile * l->planes.block + plane);
}

KGS_INLINE void copy_lines(double *restrict to, const double *restrict from, int64_t count) {
  for (int64_t j = 0; j < count; j += LINE) memcpy(to + j, from + j, LINE * sizeof(double));
}

/* Copies one thread's share between whole_stage and the parcels: its planes, or else its tiles. */
KGS_KERNEL static void move_planes(const KgsSweep *sweep, int array, int64_t share, bool sending) {
  const KgsSpace *s = sweep->space;
  const KgsLayout *l = &s->layout;
  int64_t row = 2 * l->width;
  bool by_planes = l->plane_parts > 1;
  int64_t each = kgs_ceil_div(l->tiles.total, by_planes ? 1 : s->options.threads);
  int64_t first = by_planes ? 0 : share * each, end = kgs_min(first + each, l->tiles.total);
  int64_t planes = l->planes_at_once / l->plane_parts, first_plane = by_planes ? share * planes : 0;
  int64_t end_plane = kgs_min(first_plane + planes, sweep->count);
  int64_t ahead = kgs_ceil_div(48 * (int64_t)LINE, row * planes); // tiles to prefetch
  int64_t owner = first / l->tiles.block, owned = first % l->tiles.block;
  for (int64_t tile = first; tile < end; tile++) {
    double *parcel = s->arrays[array] + owner * l->parcel_size + in_parcel(l, owned, sweep->first);
    for (int64_t p = first_plane; p < end_plane; p++) {
      double *staged = s->whole_stage + (p * l->tiles.total + tile) * row;
      for (int64_t j = 0; j < row; j += LINE)
        __builtin_prefetch(parcel + in_parcel(l, ahead, p) + j);
      copy_lines(sending ? parcel + p * row : staged, sending ? staged : parcel + p * row, row);
    }
    if (++owned == l->tiles.block) owner++, owned = 0;
  }
}

/* A spectrum of one tile has its planes whole in the parcel, and needs no copy. */
static KgsHalves whole_planes(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  const KgsLayout *l = &s->layout;
  double *in_place = s->arrays[array] + in_parcel(l, 0, sweep->first);
  return (KgsHalves){l->tiles.total == 1 ? in_place : s->whole_stage, sweep->count,
                     2 * l->tiles.total * l->width};
}

void kgs_send_planes(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  KgsHalves whole = whole_planes(sweep, array);
  kgs_planes_forward(s, s->stages[array], whole);
  for (int64_t p = 0; p < whole.count; p++)
    for (int64_t j = 2 * s->layout.columns; j < whole.stride; j++)
      whole.first[p * whole.stride + j] = 0;
  if (whole.first == s->whole_stage)
    KGS_ON_THREADS(s->options.threads, s->options.threads, move_planes(sweep, array, item, true););
}

void kgs_receive_planes(const KgsSweep *sweep, int array) {
  const KgsSpace *s = sweep->space;
  KgsHalves whole = whole_planes(sweep, array);
  if (whole.first == s->whole_stage)
    KGS_ON_THREADS(s->options.threads, s->options.threads, move_planes(sweep, array, item, false););
  kgs_planes_backward(s, whole, s->stages[array]);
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

/* The parcels of a single tile lie one after the other, so that too needs no copy. */
static void transform_tile(const KgsSweep *sweep, int array, int64_t tile, bool sending) {
  const KgsSpace *s = sweep->space;
  bool in_place = s->layout.tiles.total == 1;
  int64_t start = tile * s->layout.tile_size;
  fftw_complex *whole = (fftw_complex *)(in_place ? s->arrays[array] : s->half_stage + start);
  fftw_complex *staged = (fftw_complex *)(s->stages[array] + start);
  if (sending) fftw_execute_dft(s->plans->column_backward, staged, whole);
  if (!in_place) move_tile(sweep, array, tile, sending);
  if (!sending) fftw_execute_dft(s->plans->column_forward, whole, staged);
}

void kgs_send_tiles(const KgsSweep *sweep, int array) {
  KGS_ON_THREADS(sweep->space->options.threads, sweep->count,
                 transform_tile(sweep, array, item, true););
}

void kgs_receive_tiles(const KgsSweep *sweep, int array) {
  KGS_ON_THREADS(sweep->space->options.threads, sweep->count,
                 transform_tile(sweep, array, item, false););
}

void kgs_transpose(const KgsSweep *sweep, int array) {
  KgsSpace *s = sweep->space;
  double *sent = s->arrays[array];
  fftw_mpi_execute_r2r(sweep->over_modes ? s->plans->to_planes : s->plans->to_tiles, sent,
                       s->spare);
  s->arrays[array] = s->spare;
  s->spare = sent;
}
