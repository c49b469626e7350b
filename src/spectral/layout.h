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
 * parcel [tile][plane][column] for each rank, and the exchange swaps the parcels. In 2D, several
 * planes of moderate length fit the cache together. Parcels are then `upright`,
 * [tile][column][plane], as FFTW is fastest on columns that are in one piece.
 *
 * A small field that stays on one rank is `plain`, and is transformed where it lies. Unless it is
 * upright, it is stored as [plane][tile][column]. */
#pragma once

#include "spectral/grid.h"

/* Items dealt to ranks in order. The first rank has the most, and the last ones may have none. */
typedef struct {
  int64_t total, block; /* `block` is the first rank's count */
  int owners;           /* ranks that get any */
  int64_t start, count; /* this rank's */
} KgsShare;

typedef struct {
  KgsGrid grid;
  KgsSlab slab;
  KgsShare planes, tiles;
  int64_t plane_size; /* points in a plane */
  int64_t columns;
  int64_t width; /* zeros pad the last tile */
  bool plain, upright;
  int64_t tile_step, plane_step, column_step; /* in a parcel, in complex numbers */

  /* A batch is one tile or `planes_at_once` planes: what is transformed at a time, to stay in cache
   * until the pointwise work is done. A stage holds a few batches for each thread, unless planes
   * are so large or few that `plane_threads` of them share one. */
  int64_t planes_at_once, plane_batches, tile_batches;
  int plane_threads;
  int64_t far_mode_step, far_plane_step; /* in a batch of planes that FFTW has transformed */

  /* In doubles: */
  int64_t tile_size, batch_size, parcel_size; /* `batch_size` holds a batch of planes */

  /* Likewise, but 0 on a rank that owns nothing: */
  int64_t array_size;  /* holds this rank's part of a field, a spectrum or a field in transit */
  int64_t stage_size;  /* holds the batches of all threads */
  int64_t symbol_size; /* holds a real function of |k|² */
} KgsLayout;

KgsLayout kgs_layout(const KgsGrid *grid, int ranks, int rank, int threads);

/* Refuses parcels too large for MPI's 32-bit counts. */
KgsStatus kgs_layout_check(const KgsLayout *layout);

/* Planes are dealt in blocks, as FFTW deals slabs, and tiles as evenly as can be. */
KgsShare kgs_planes_of(const KgsLayout *layout, int rank);
KgsShare kgs_tiles_of(const KgsLayout *layout, int rank);

/* The ranks that own anything, and so the parcels in an array. */
static inline int kgs_owners(const KgsLayout *layout) {
  return (int)kgs_max(layout->planes.owners, layout->tiles.owners);
}

/* Where a plane's part of a tile lies in a parcel, both counted within their owners' slabs. */
KGS_INLINE int64_t kgs_in_parcel(const KgsLayout *l, int64_t tile, int64_t plane) {
  return 2 * (tile * l->tile_step + plane * l->plane_step);
}

/* Whether the tables hold only m2 ≥ 0, which takes a rank that owns both signs. */
static inline bool kgs_tables_fold_m2(const KgsLayout *layout) {
  return layout->grid.dim == 3 && layout->tiles.owners == 1;
}

/* Whether rows are transformed as complex rows of half the length; see planes.c. */
static inline bool kgs_rows_are_packed(const KgsLayout *layout) {
  return layout->grid.points[0] % 2 == 0;
}

/* This rank's columns, without padding. */
KgsShare kgs_column_share(const KgsLayout *layout);
int kgs_column_owner(const KgsLayout *layout, int64_t column);

/* The mode numbers at a column and row of the whole spectrum. */
void kgs_mode_at(const KgsLayout *layout, int64_t column, int64_t row, int64_t mode[3]);

/* Where the real part of that mode lies in its owner's spectrum. The imaginary part follows. */
static inline int64_t kgs_mode_offset(const KgsLayout *layout, int64_t column, int64_t row) {
  return 2 * ((column - layout->tiles.start * layout->width) * layout->planes.total + row);
}
