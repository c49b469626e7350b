#include "spectral/fft/post.h"

#include "base/memory.h"
#include "spectral/fft/two.h"

/* In doubles. A long letter is still below the 64 KiB up to which Open MPI sends over TCP without a
 * handshake. That would queue behind the data going the other way, and leave half the link idle.
 * A parcel goes in up to STRETCHES letters, if they do not get too short. */
enum { SHORT_LETTER = 2048, LONG_LETTER = 8000, ALL_LETTERS = 1 << 18 };
enum { STRETCHES = 8, MOST_UNDER_WAY = 64, TAG = 1 };

struct KgsPost {
  const KgsSpace *space;
  int rank, owners;

  /* Of the current sweep. Cells are counted in the order in which it fills them. */
  bool over_modes;
  KgsLanes lanes;
  int64_t cells, cells_per_item; /* in a parcel, and of those in one tile or layer of planes */
  int64_t stretch, letter_size;  /* a letter's cells, and its doubles */
  int64_t letters, window;       /* how many there are, and how many may be under way */
  int64_t expected, sent, delivered;
  MPI_Request requests[MOST_UNDER_WAY][2];
};

enum { OUT, IN };

/* The planes in a cell: in upright parcels, those of a cache line. */
static int64_t cell_depth(const KgsLayout *l) { return l->upright ? 4 : 1; }

/* Goes between a cell of so many planes and its place in a letter, and returns its length. */
KGS_INLINE int64_t copy_cell(const KgsLayout *l, double *cell, int64_t planes, double *in_letter,
                             int way) {
  int64_t strips = l->upright ? l->width : 1, numbers = planes * l->plane_step;
  for (int64_t s = 0; s < strips; s++, cell += 2 * l->column_step, in_letter += 2 * numbers)
    kgs_copy_numbers(way == OUT ? in_letter : cell, way == OUT ? cell : in_letter, numbers);
  return 2 * strips * numbers;
}

int64_t kgs_letters_size(const KgsLayout *l) {
  return kgs_min(ALL_LETTERS, 2 * l->array_size * KGS_MAX_ARRAYS);
}

KgsPost *kgs_post_create(const KgsSpace *space) {
  KgsPost *p = kgs_zeroed(sizeof *p);
  p->space = space;
  p->rank = kgs_rank(space->comm);
  p->owners = kgs_owners(&space->layout);
  return p;
}

/* In round r a rank writes to r − rank, who writes back. It skips the round that pairs it with
 * itself. */
static int partner(const KgsPost *p, int64_t letter) {
  int round = (int)(letter % (p->owners - 1));
  if (round >= 2 * p->rank % p->owners) round++;
  return (round - p->rank + p->owners) % p->owners;
}

static int64_t first_cell(const KgsPost *p, int64_t letter) {
  return letter / (p->owners - 1) * p->stretch;
}

static int64_t end_cell(const KgsPost *p, int64_t letter) {
  return kgs_min(first_cell(p, letter) + p->stretch, p->cells);
}

static double *envelope(const KgsPost *p, int64_t letter, int way) {
  return p->space->letters + (2 * (letter % p->window) + way) * p->letter_size;
}

/* Fills or empties a letter, and returns its length. It leaves out the cells that only pad a parcel
 * to the size of the first rank's. */
KGS_KERNEL static int copy_letter(const KgsPost *p, int64_t letter, int way) {
  const KgsLayout *l = &p->space->layout;
  int other = partner(p, letter);
  bool own_tiles = p->over_modes == (way == OUT);
  int64_t tiles = kgs_tiles_of(l, own_tiles ? p->rank : other).count;
  int64_t planes = kgs_planes_of(l, own_tiles ? other : p->rank).count;
  int64_t first = first_cell(p, letter), count = end_cell(p, letter) - first, depth = cell_depth(l);
  double *start = envelope(p, letter, way), *next = start;
  for (KgsLanes lanes = p->lanes; lanes; lanes &= lanes - 1) {
    double *parcel = p->space->arrays[__builtin_ctzll(lanes)] + other * l->parcel_size;
    int64_t item = first / p->cells_per_item, within = first % p->cells_per_item;
    for (int64_t c = 0; c < count; c++) {
      int64_t tile = p->over_modes ? item : within, plane = depth * (p->over_modes ? within : item);
      if (++within == p->cells_per_item) item++, within = 0;
      if (tile >= tiles || plane >= planes) continue;
      next += copy_cell(l, parcel + kgs_in_parcel(l, tile, plane), kgs_min(depth, planes - plane),
                        next, way);
    }
  }
  return (int)(next - start);
}

void kgs_post_begin(KgsPost *p, const KgsSweep *sweep) {
  const KgsLayout *l = &p->space->layout;
  p->over_modes = sweep->over_modes;
  p->lanes = (uint32_t)sweep->send;
  int64_t layers = kgs_ceil_div(l->planes.block, cell_depth(l));
  p->cells = l->tiles.block * layers;
  p->cells_per_item = p->over_modes ? layers : l->tiles.block;
  int64_t cell = 2 * l->width * cell_depth(l) * __builtin_popcountll(p->lanes);
  int64_t wanted = kgs_min(kgs_max(p->cells * cell / STRETCHES, SHORT_LETTER), LONG_LETTER);
  int64_t stretches = kgs_ceil_div(p->cells, kgs_max(wanted / cell, 1));
  p->stretch = kgs_ceil_div(p->cells, stretches);
  p->letter_size = p->stretch * cell;
  p->letters = p->rank < p->owners ? stretches * (p->owners - 1) : 0;
  p->window = kgs_min(kgs_letters_size(l) / (2 * p->letter_size), MOST_UNDER_WAY);
  p->expected = p->sent = p->delivered = 0;
}

/* Opens the window to further letters, and sends those of them whose cells are filled. */
static void dispatch(KgsPost *p, int64_t filled) {
  for (; p->expected < kgs_min(p->delivered + p->window, p->letters); p->expected++)
    MPI_Irecv(envelope(p, p->expected, IN), (int)p->letter_size, MPI_DOUBLE,
              partner(p, p->expected), TAG, p->space->comm,
              &p->requests[p->expected % p->window][IN]);
  for (; p->sent < p->expected && end_cell(p, p->sent) <= filled; p->sent++)
    MPI_Isend(envelope(p, p->sent, OUT), copy_letter(p, p->sent, OUT), MPI_DOUBLE,
              partner(p, p->sent), TAG, p->space->comm, &p->requests[p->sent % p->window][OUT]);
}

/* Whether the oldest letter has gone, and the answer to it has come and is in place. */
static bool deliver(KgsPost *p, bool wait) {
  if (p->delivered == p->sent) return false;
  MPI_Request *both = p->requests[p->delivered % p->window];
  int done = wait;
  if (wait)
    MPI_Waitall(2, both, MPI_STATUSES_IGNORE);
  else
    MPI_Testall(2, both, &done, MPI_STATUSES_IGNORE);
  if (done) copy_letter(p, p->delivered++, IN);
  return done;
}

void kgs_post_advance(KgsPost *p, int64_t finished) {
  int64_t items = p->over_modes ? finished : finished / cell_depth(&p->space->layout);
  do dispatch(p, items * p->cells_per_item);
  while (deliver(p, false));
}

void kgs_post_finish(KgsPost *p) {
  do dispatch(p, p->cells);
  while (deliver(p, true));
}
