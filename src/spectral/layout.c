#include "spectral/layout.h"

#include <limits.h>

/* In doubles. */
enum {
  BATCH = 8192,            /* if planes and tiles are small enough to choose */
  SMALL_BATCH = 2048,      /* of planes, where there is no copying that a larger one would ease */
  LARGEST_PLAIN = 1 << 16, /* array; 8 times that if it is upright */
  LONGEST_UPRIGHT = 4096,  /* plane */
  LONGEST_CODELET = 128,   /* row that FFTW transforms in one go, at any stride */
  A_THREAD = 65536,        /* enough work between two meetings of the threads */
  LARGEST_STAGE = 1 << 20, /* lest the stages rival the slab in size */
};

/* Upright: the planes that a batch should have, the fewest in a slab, and a tile's most columns. */
enum { UPRIGHT_PLANES = 16, THINNEST_UPRIGHT = 8, WIDEST_UPRIGHT = 64 };

/* Complex numbers that fill an odd number of cache lines. With a stride that is a power of two,
 * they would compete for a few cache sets. */
static int64_t in_odd_lines(int64_t count) { return 4 * (kgs_ceil_div(count, 4) | 1); }

static KgsShare deal_in_blocks(int64_t total, int64_t block, int rank) {
  int64_t start = kgs_min(rank * block, total);
  return (KgsShare){total, block, (int)kgs_ceil_div(total, block), start,
                    kgs_min(block, total - start)};
}

static KgsShare deal_evenly(int64_t total, int ranks, int rank) {
  int64_t owners = kgs_min(total, ranks), least = total / owners, more = total % owners;
  return (KgsShare){total, least + (more > 0), (int)owners,
                    kgs_min(rank * least + kgs_min(rank, more), total),
                    rank < owners ? least + (rank < more) : 0};
}

KgsShare kgs_planes_of(const KgsLayout *layout, int rank) {
  return deal_in_blocks(layout->planes.total, layout->planes.block, rank);
}

KgsShare kgs_tiles_of(const KgsLayout *layout, int rank) {
  return deal_evenly(layout->tiles.total, layout->tiles.owners, rank);
}

/* Weighs padding against the cost of copying short rows. A wide tile's row is an odd number of
 * cache lines: a column whose stride is a power of two falls into a few cache sets, and transforms
 * at half the speed. */
static int64_t tile_width(int64_t columns, int64_t rows) {
  static const int64_t widths[] = {1, 2, 3, 4, 6, 12, 20, 28, 36, 68};
  int64_t best = 1;
  double least = INFINITY;
  for (int i = 0; i < KGS_COUNT(widths) && (widths[i] <= 12 || 2 * rows * widths[i] <= BATCH);
       i++) {
    double cost = (double)kgs_round_up(columns, widths[i]) * (1 + 0.8 / (double)widths[i]);
    if (cost < least) least = cost, best = widths[i];
  }
  return best;
}

/* The size of equal batches that cover `count` items with at most `wanted` in each. */
static int64_t even_batch(int64_t count, int64_t wanted) {
  return kgs_ceil_div(count, kgs_ceil_div(count, wanted));
}

/* A column's stride is the whole padded row. */
static int64_t plain_width(int64_t columns, int64_t rows) {
  if (rows == 1) return kgs_round_up(columns, 4);
  int64_t width = kgs_round_up(even_batch(columns, kgs_ceil_div(BATCH, 2 * rows)), 2);
  while (kgs_round_up(columns, width) % 16 == 0) width += 2;
  return width;
}

/* Long columns transform well one by one, and leave the cache to the other lanes. */
static int64_t upright_width(int64_t columns, int64_t rows) {
  int64_t wanted = kgs_ceil_div(rows > 256 ? BATCH / 2 : BATCH, 2 * rows);
  return even_batch(columns, kgs_min(wanted, WIDEST_UPRIGHT));
}

static KgsSlab slab_of(const KgsLayout *layout) {
  const KgsGrid *grid = &layout->grid;
  KgsSlab slab = {.count = {grid->points[0], grid->points[1], grid->points[2]},
                  .size = layout->planes.count * layout->plane_size};
  slab.start[grid->dim - 1] = grid->dim > 1 ? layout->planes.start : 0;
  slab.count[grid->dim - 1] = grid->dim > 1 ? layout->planes.count : slab.size;
  return slab;
}

static void cut_into_tiles(KgsLayout *l, int ranks, int rank) {
  int64_t rows = l->planes.total;
  l->upright = l->grid.dim == 2 && kgs_rows_are_packed(l) && l->plane_size <= LONGEST_UPRIGHT &&
               l->planes.block >= THINNEST_UPRIGHT;
  l->plain = rows == 1 ||
             (ranks == 1 && 2 * rows * l->columns <= (int64_t)LARGEST_PLAIN * (l->upright ? 8 : 1));
  int64_t share = kgs_ceil_div(l->columns, ranks);
  l->width = l->upright ? upright_width(share, rows)
             : l->plain ? plain_width(l->columns, rows)
                        : tile_width(share, rows);
  l->tiles = deal_evenly(kgs_ceil_div(l->columns, l->width), ranks, rank);
  l->tile_size = 2 * rows * l->width;
}

/* Upright planes come in pairs. Short columns are not worth padding further. */
static void arrange_parcels(KgsLayout *l) {
  int64_t planes = l->planes.block;
  if (l->upright)
    planes = planes >= 128 || l->plain ? in_odd_lines(planes) : kgs_round_up(planes, 2);
  l->column_step = l->upright ? planes : 1;
  l->plane_step = l->upright ? 1 : l->plain ? l->tiles.total * l->width : l->width;
  l->tile_step = l->plain && !l->upright ? l->width : planes * l->width;
  l->parcel_size = 2 * l->tiles.block * planes * l->width;
}

/* The batches of this size that a stage holds, of `count` in all. */
static int64_t batches_at_once(int64_t size, int64_t count, int threads) {
  int64_t each = kgs_min(A_THREAD, LARGEST_STAGE / threads) / size;
  return threads == 1 ? 1 : kgs_min(threads * kgs_max(each, 1), count);
}

static void cut_into_batches(KgsLayout *l, int threads) {
  int64_t planes = l->planes.block;
  int64_t wanted = kgs_ceil_div(l->plain || l->upright ? SMALL_BATCH : BATCH, l->plane_size);
  if (l->upright) wanted = kgs_max(wanted, UPRIGHT_PLANES);
  bool shared = planes < threads || threads * l->plane_size > LARGEST_STAGE;
  if (shared) wanted = kgs_min(threads * wanted, kgs_ceil_div(LARGEST_STAGE, l->plane_size));
  l->plane_threads = shared ? threads : 1;
  l->planes_at_once = even_batch(shared ? planes : kgs_ceil_div(planes, threads), wanted);
  if (l->upright) l->planes_at_once = kgs_round_up(l->planes_at_once, 4);
  int64_t half = l->upright ? in_odd_lines(l->columns) : l->tiles.total * l->width;
  l->batch_size = kgs_round_up(2 * l->planes_at_once * half, 8);
  l->plane_batches = batches_at_once(l->planes_at_once * l->plane_size,
                                     kgs_ceil_div(planes, l->planes_at_once), shared ? 1 : threads);
  l->tile_batches = batches_at_once(l->tile_size, l->tiles.block, threads);
}

/* Upright, FFTW itself puts short rows side by side. */
static void arrange_far_side(KgsLayout *l) {
  bool side_by_side = l->upright && l->plane_size <= LONGEST_CODELET;
  int64_t numbers = kgs_rows_are_packed(l) ? l->plane_size / 2 : l->columns;
  l->far_mode_step = side_by_side ? l->planes_at_once : 1;
  l->far_plane_step = side_by_side ? 1 : l->upright ? in_odd_lines(numbers) : numbers;
}

static int64_t table_columns(const KgsLayout *l) {
  const int64_t *n = l->grid.points;
  if (l->tiles.count > 0 && kgs_tables_fold_m2(l)) return (n[0] / 2 + 1) * (n[1] / 2 + 1);
  return l->tiles.count * l->width;
}

KgsLayout kgs_layout(const KgsGrid *grid, int ranks, int rank, int threads) {
  int64_t rows = grid->dim > 1 ? grid->points[grid->dim - 1] : 1;
  KgsLayout l = {.grid = *grid, .planes = deal_in_blocks(rows, kgs_ceil_div(rows, ranks), rank)};
  l.plane_size = kgs_grid_size(grid) / rows;
  l.columns = l.plane_size / grid->points[0] * (grid->points[0] / 2 + 1);
  l.slab = slab_of(&l);
  cut_into_tiles(&l, ranks, rank);
  arrange_parcels(&l);
  cut_into_batches(&l, threads);
  arrange_far_side(&l);
  if (rank >= kgs_owners(&l)) return l;
  l.array_size = kgs_owners(&l) * l.parcel_size;
  l.stage_size = kgs_max(l.plane_batches * l.batch_size, l.tile_batches * l.tile_size);
  l.symbol_size = table_columns(&l) * (rows / 2 + 1);
  return l;
}

KgsStatus kgs_layout_check(const KgsLayout *layout) {
  int64_t owners = kgs_owners(layout);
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

int kgs_column_owner(const KgsLayout *layout, int64_t column) {
  const KgsShare *tiles = &layout->tiles;
  int64_t tile = column / layout->width, least = tiles->total / tiles->owners;
  int64_t more = tiles->total % tiles->owners; // ranks with a further tile
  return (int)(tile < more * (least + 1) ? tile / (least + 1) : (tile - more) / least);
}

void kgs_mode_at(const KgsLayout *layout, int64_t column, int64_t row, int64_t mode[3]) {
  const KgsGrid *grid = &layout->grid;
  int64_t half = grid->points[0] / 2 + 1;
  mode[0] = column % half;
  mode[1] = kgs_mode_number(grid->dim == 3 ? column / half : row, grid->points[1]);
  mode[2] = grid->dim == 3 ? kgs_mode_number(row, grid->points[2]) : 0;
}
