#include "spectral/layout.h"

#include <limits.h>

/* Doubles that one thread transforms at a time, if planes and tiles are small enough to choose, and
 * that all do together. Threads share a larger plane, or the stages would rival the slab in size.
 */
enum { STAGE = 8192, LARGEST_STAGE = 1 << 20 };

static KgsShare deal(int64_t total, int ranks, int rank) {
  int64_t block = kgs_ceil_div(total, ranks), start = kgs_min(rank * block, total);
  return (KgsShare){total, block, (int)kgs_ceil_div(total, block), start,
                    kgs_min(block, total - start)};
}

/* In transit, a row of a tile is an odd number of cache lines. A column whose stride is a power of
 * two falls into a few cache sets, and transforms at half the speed. */
static int64_t tile_width(int64_t columns, int64_t rows, int ranks) {
  if (rows == 1) return kgs_round_up(columns, 4);
  int64_t share = kgs_ceil_div(columns, 4 * (int64_t)ranks); // in lines
  if (8 * rows * (share | 1) <= 3 * (int64_t)STAGE && share > 1)
    return 4 * (share | 1); // all in cache
  int64_t lines = kgs_min(kgs_max(STAGE / (8 * rows), 3) | 1, 9);
  while (lines > 3 && 20 * kgs_round_up(share, lines) > 21 * share) lines -= 2; // too much padding
  return 4 * kgs_min(lines, share);
}

/* The size of equal batches that cover `count` items with at most `wanted` in each. */
static int64_t even_batch(int64_t count, int64_t wanted) {
  return kgs_ceil_div(count, kgs_ceil_div(count, wanted));
}

static KgsSlab slab_of(const KgsLayout *layout) {
  const KgsGrid *grid = &layout->grid;
  KgsSlab slab = {.count = {grid->points[0], grid->points[1], grid->points[2]},
                  .size = layout->planes.count * layout->plane_size};
  slab.start[grid->dim - 1] = grid->dim > 1 ? layout->planes.start : 0;
  slab.count[grid->dim - 1] = grid->dim > 1 ? layout->planes.count : slab.size;
  return slab;
}

KgsLayout kgs_layout(const KgsGrid *grid, int ranks, int rank, int threads) {
  int64_t rows = grid->dim > 1 ? grid->points[grid->dim - 1] : 1;
  KgsLayout l = {.grid = *grid, .planes = deal(rows, ranks, rank)};
  l.plane_size = kgs_grid_size(grid) / rows;
  l.columns = l.plane_size / grid->points[0] * (grid->points[0] / 2 + 1);
  l.width = tile_width(l.columns, rows, ranks);
  l.tiles = deal(kgs_ceil_div(l.columns, l.width), ranks, rank);
  l.slab = slab_of(&l);
  int64_t team =
      threads > 1 ? 6 * (int64_t)threads : 1; // larger batches repay starting the threads
  int64_t for_threads = team * kgs_ceil_div(STAGE, l.plane_size);
  l.planes_at_once =
      even_batch(l.planes.block, kgs_min(for_threads, kgs_ceil_div(LARGEST_STAGE, l.plane_size)));
  if (l.planes_at_once > threads) l.planes_at_once = kgs_round_up(l.planes_at_once, threads);
  bool divides = l.planes_at_once % threads == 0;
  l.plane_parts = divides && l.plane_size % 8 == 0 && kgs_rows_are_packed(&l) ? threads : 1;
  l.tiles_at_once = kgs_min(team, l.tiles.block);
  l.tile_size = 2 * rows * l.width;
  l.parcel_size = 2 * l.tiles.block * l.planes.block * l.width;
  if (l.planes.count == 0 && l.tiles.count == 0) return l;
  l.array_size = kgs_max(l.planes.owners, l.tiles.owners) * l.parcel_size;
  l.stage_size =
      kgs_max(2 * l.planes_at_once * l.tiles.total * l.width, l.tiles_at_once * l.tile_size);
  l.symbol_size = l.tiles.count * (rows / 2 + 1) * l.width;
  return l;
}

KgsStatus kgs_layout_check(const KgsLayout *layout) {
  int64_t owners = kgs_max(layout->planes.owners, layout->tiles.owners);
  if (owners > 1 && owners * layout->parcel_size > INT_MAX)
    return KGS_FAIL("-grid %s needs %s of memory for each field on one rank, which is more than "
                    "MPI can send at once; use more ranks",
                    kgs_show_points(&layout->grid).text,
                    kgs_show_bytes(8 * (double)(owners * layout->parcel_size)).text);
  return KGS_OK;
}

KgsShare kgs_column_share(const KgsLayout *layout) {
  const KgsShare *tiles = &layout->tiles;
  int64_t start = kgs_min(tiles->start * layout->width, layout->columns);
  return (KgsShare){layout->columns, tiles->block * layout->width, tiles->owners, start,
                    kgs_min(tiles->count * layout->width, layout->columns - start)};
}

void kgs_mode_at(const KgsLayout *layout, int64_t column, int64_t row, int64_t mode[3]) {
  const KgsGrid *grid = &layout->grid;
  int64_t half = grid->points[0] / 2 + 1;
  mode[0] = column % half;
  mode[1] = kgs_mode_number(grid->dim == 3 ? column / half : row, grid->points[1]);
  mode[2] = grid->dim == 3 ? kgs_mode_number(row, grid->points[2]) : 0;
}
