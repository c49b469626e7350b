#include "spectral/space.h"

#include "base/memory.h"
#include "base/node.h"
#include "spectral/chirp.h"
#include "spectral/fft/butterfly.h"
#include "spectral/fft/exchange.h"
#include "spectral/fft/planes.h"
#include "spectral/fft/plans.h"
#include "spectral/fft/post.h"
#include "spectral/fft/slopes.h"
#include "spectral/fft/upright.h"

/* Each part of the pool starts a few cache lines further into a page than the last, because a
 * kernel reads many at the same index, and they would otherwise compete for the same cache sets. */
static int64_t staggered(int64_t count) {
  enum { PAGE = 512, STAGGER = 40 };
  return kgs_round_up(count, PAGE) + STAGGER;
}

/* Takes `count` doubles from the pool, or only counts them while there is none. */
static double *take(const KgsSpace *s, int64_t *taken, int64_t count) {
  int64_t start = *taken;
  *taken += staggered(count);
  return s->pool ? s->pool + start : NULL;
}

/* One is for FFTW. */
static int64_t stage_count(const KgsSpaceOptions *options) {
  return 1 + kgs_max(options->stages, kgs_min(options->arrays, KGS_LEAST_STAGES));
}

static bool exchanges_by(const KgsSpace *s, KgsExchange way) {
  return kgs_owners(&s->layout) > 1 && s->options.exchange == way;
}

static int64_t stages_in_spare(const KgsSpace *s) {
  int64_t fit = s->layout.array_size / staggered(s->layout.stage_size);
  return exchanges_by(s, KGS_EXCHANGE_FFTW) ? kgs_min(fit, stage_count(&s->options)) : 0;
}

static double *stage(const KgsSpace *s, int64_t index) {
  int64_t lodged = stages_in_spare(s), size = staggered(s->layout.stage_size);
  return index < lodged ? s->spare + index * size : s->own_stages + (index - lodged) * size;
}

bool kgs_space_stage(KgsSpace *s, KgsLanes lanes) {
  if (__builtin_popcountll(lanes) >= stage_count(&s->options)) return false;
  s->fftw_stage = stage(s, 0);
  for (int index = 1; lanes; lanes &= lanes - 1)
    s->stages[__builtin_ctzll(lanes)] = stage(s, index++);
  return true;
}

bool kgs_space_swap_symbols(KgsSpace *s) {
  if (!s->other_tables) return false;
  double *tables = s->tables, *chirps = s->chirps;
  s->tables = s->other_tables, s->other_tables = tables;
  s->chirps = s->other_chirps, s->other_chirps = chirps;
  return true;
}

/* On a small grid, and in 1D above all, symbols take as long to make as a step does. */
static void take_symbols(KgsSpace *s, int64_t *taken) {
  enum { SMALL = 1 << 17 };
  int64_t tables = s->options.tables * s->layout.symbol_size;
  int64_t chirps = s->options.chirps * kgs_chirp_size(&s->layout);
  s->tables = take(s, taken, tables);
  s->chirps = take(s, taken, chirps);
  if (tables + chirps > SMALL) return;
  s->other_tables = take(s, taken, tables);
  s->other_chirps = take(s, taken, chirps);
}

/* Returns the size of the pool. */
static int64_t divide_pool(KgsSpace *s) {
  const KgsLayout *l = &s->layout;
  int64_t taken = 0, own_stages = stage_count(&s->options) - stages_in_spare(s);
  for (int a = 0; a < s->options.arrays; a++)
    if (!(s->options.absent >> a & 1)) s->arrays[a] = take(s, &taken, l->array_size);
  if (exchanges_by(s, KGS_EXCHANGE_FFTW)) s->spare = take(s, &taken, l->array_size);
  if (exchanges_by(s, KGS_EXCHANGE_OVERLAP)) s->letters = take(s, &taken, kgs_letters_size(l));
  s->own_stages = take(s, &taken, own_stages * staggered(l->stage_size));
  for (int f = 0; f < KGS_MODE_FUNCTIONS; f++) {
    s->modes[f].column = take(s, &taken, l->tiles.count * l->width);
    s->modes[f].row = take(s, &taken, l->planes.total);
  }
  s->twiddles = take(s, &taken, l->array_size > 0 ? 2 * kgs_twiddle_size(l) : 0);
  s->slopes = take(s, &taken, kgs_slopes_size(l));
  s->places = (int64_t *)take(s, &taken, kgs_places_size(l));
  take_symbols(s, &taken);
  s->scratch =
      take(s, &taken, (int64_t)s->options.threads * KGS_CHUNK_SCRATCH * KGS_SCRATCH_STRIDE);
  return taken;
}

double kgs_space_bytes(const KgsLayout *layout, const KgsSpaceOptions *options) {
  int64_t most = 0;
  for (KgsExchange way = KGS_EXCHANGE_FFTW; way <= KGS_EXCHANGE_OVERLAP; way++) {
    KgsSpace sketch = {.layout = *layout, .options = *options};
    if (options->exchange == KGS_EXCHANGE_AUTO) sketch.options.exchange = way;
    most = kgs_max(most, divide_pool(&sketch));
  }
  return sizeof(double) * (double)most;
}

/* The mode functions but the weight. Each is a sum over the axes, and 0 at m = 0. */
static void mode_functions(const KgsGrid *grid, const int64_t mode[3], double *values) {
  values[KGS_K_SQUARED] = values[KGS_OUTER] = 0;
  for (int axis = 0; axis < 3; axis++) {
    double k = kgs_wave_number(grid, axis, mode[axis]);
    values[KGS_K_SQUARED] += k * k;
    values[KGS_K_ODD + axis] = kgs_odd_wave_number(grid, axis, mode[axis]);
    values[KGS_OUTER] += 3 * llabs(mode[axis]) >= grid->points[axis];
  }
}

static void tabulate_modes(KgsSpace *s) {
  const KgsLayout *l = &s->layout;
  KgsShare columns = kgs_column_share(l);
  int64_t mode[3];
  double values[KGS_MODE_FUNCTIONS];
  for (int64_t j = 0; j < columns.count; j++) {
    kgs_mode_at(l, columns.start + j, 0, mode);
    mode_functions(&l->grid, mode, values);
    values[KGS_WEIGHT] = mode[0] == 0 || 2 * mode[0] == l->grid.points[0] ? 1 : 2;
    for (int f = 0; f < KGS_MODE_FUNCTIONS; f++) s->modes[f].column[j] = values[f];
  }
  for (int64_t row = 0; row < l->planes.total; row++) {
    kgs_mode_at(l, 0, row, mode);
    mode_functions(&l->grid, mode, values);
    for (int f = 0; f < KGS_WEIGHT; f++) s->modes[f].row[row] = values[f];
  }
}

static KgsStatus set_up(KgsSpace *s) {
  KGS_TRY(kgs_require_memory(s->comm, kgs_space_bytes(&s->layout, &s->options)));
  KGS_TRY(kgs_layout_check(&s->layout));
  KGS_TRY(kgs_agree(s->comm, kgs_alloc_doubles(divide_pool(s), &s->pool)));
  divide_pool(s);
  tabulate_modes(s);
  kgs_tabulate_twiddles(s);
  kgs_tabulate_slopes(s);
  kgs_tabulate_places(s);
  if (s->letters) s->post = kgs_post_create(s);
  return kgs_plans_create(s);
}

KgsStatus kgs_space_create(MPI_Comm comm, const KgsGrid *grid, const KgsSpaceOptions *options,
                           KgsSpace **space) {
  KgsSpace *s = kgs_zeroed(sizeof *s);
  MPI_Comm_dup(comm, &s->comm);
  s->layout = kgs_layout(grid, kgs_ranks(comm), kgs_rank(comm), options->threads);
  s->options = *options;
  s->options.exchange = kgs_choose_exchange(comm, options->exchange);
  KgsStatus status = set_up(s);
  if (status != KGS_OK) kgs_space_destroy(s);
  *space = status == KGS_OK ? s : NULL;
  return status;
}

bool kgs_space_has_room(const KgsSpace *s, const KgsSpaceOptions *options) {
  const KgsSpaceOptions *own = &s->options;
  return options->arrays <= own->arrays && options->tables <= own->tables &&
         options->chirps <= own->chirps && stage_count(options) <= stage_count(own);
}

void kgs_space_destroy(KgsSpace *s) {
  if (!s) return;
  kgs_plans_destroy(s->plans);
  free(s->post);
  free(s->pool);
  MPI_Comm_free(&s->comm);
  free(s);
}
