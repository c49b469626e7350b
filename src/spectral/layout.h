/* Where each value lives. Pure arithmetic, so it also answers for rank counts that are not running.
 *
 * On the grid, a field is a stack of planes across the last axis, and each rank owns a slab of
 * them. A plane is a row in 2D, and the whole line in 1D.
 *
 * A plane's real transform has `columns` modes: m1 ≥ 0, for every m2 in 3D. A spectrum is a matrix
 * of those columns, with one row for each mode of the last axis. It is cut the other way, into
 * tiles of `width` columns, and each rank owns a slab of tiles, stored as [column][row].
 *
 * A field in transit between the two is transformed within planes only. It is stored as one
 * parcel [tile][plane][column] for each other rank, and the transpose swaps the parcels. */
#pragma once

#include "spectral/grid.h"

/* Items dealt to ranks in blocks, as FFTW deals slabs. The last ranks may get fewer, or none. */
typedef struct {
  int64_t total, block;
  int owners;           /* ranks that get any */
  int64_t start, count; /* this rank's */
} KgsShare;

typedef struct {
  KgsGrid grid;
  KgsSlab slab;
  KgsShare planes, tiles;
  int64_t plane_size; /* points in a plane */
  int64_t columns;
  int64_t width; /* a multiple of 4; zeros pad the last tile */

  /* So many are transformed at a time, to stay in cache until the pointwise work is done. */
  int64_t planes_at_once, tiles_at_once;

  /* The planes go in this many equal parts, one for each thread, so that they stay in its core's
   * cache. It is 1 if they do not divide so, and then FFTW's threads share them. */
  int64_t plane_parts;

  /* In doubles, and 0 on a rank that owns nothing: */
  int64_t tile_size, parcel_size;
  int64_t array_size;  /* holds this rank's part of a field, a spectrum or a field in transit */
  int64_t stage_size;  /* holds what is transformed at a time */
  int64_t symbol_size; /* holds a real function of |k|² */
} KgsLayout;

KgsLayout kgs_layout(const KgsGrid *grid, int ranks, int rank, int threads);

/* Refuses parcels too large for MPI's 32-bit counts. */
KgsStatus kgs_layout_check(const KgsLayout *layout);

/* Whether rows are transformed as complex rows of half the length; see planes.c. */
static inline bool kgs_rows_are_packed(const KgsLayout *layout) {
  return layout->grid.points[0] % 2 == 0;
}

/* This rank's columns, without padding. */
KgsShare kgs_column_share(const KgsLayout *layout);

/* The mode numbers at a column and row of the whole spectrum. */
void kgs_mode_at(const KgsLayout *layout, int64_t column, int64_t row, int64_t mode[3]);

/* Where the real part of that mode lies in its owner's spectrum. The imaginary part follows. */
static inline int64_t kgs_mode_offset(const KgsLayout *layout, int64_t column, int64_t row) {
  return 2 * ((column - layout->tiles.start * layout->width) * layout->planes.total + row);
}
