#include "spectral/space.h"

#include "base/memory.h"
#include "base/node.h"
#include "spectral/planes.h"
#include "spectral/plans.h"

/* Takes `count` doubles from the pool, or only counts them while there is none. Each part starts a
 * few cache lines further into a page than the last, because a kernel reads many at the same index,
 * and they would otherwise compete for the same cache sets. */
static double *take(const KgsSpace *s, int64_t *taken, int64_t count) {
  enum { PAGE = 512, STAGGER = 40 };
  int64_t start = *taken;
  *taken += kgs_round_up(count, PAGE) + STAGGER;
  return s->pool ? s->pool + start : NULL;
}

/* Returns the size of the pool. */
static int64_t divide_pool(KgsSpace *s) {
  const KgsLayout *l = &s->layout;
  int64_t taken = 0;
  for (int a = 0; a < s->options.arrays; a++) {
    s->arrays[a] = take(s, &taken, l->array_size);
    s->stages[a] = take(s, &taken, l->stage_size);
  }
  for (int f = 0; f < KGS_MODE_FUNCTIONS; f++) {
    s->modes[f].column = take(s, &taken, l->tiles.count * l->width);
    s->modes[f].row = take(s, &taken, l->planes.total);
  }
  if (l->planes.owners > 1 || l->tiles.owners > 1) s->spare = take(s, &taken, l->array_size);
  s->half_stage = take(s, &taken, l->stage_size);
  if (l->tiles.total > 1) s->whole_stage = take(s, &taken, l->stage_size);
  s->twiddles = take(s, &taken, l->array_size > 0 ? l->grid.points[0] + 8 : 0);
  s->tables = take(s, &taken, s->options.tables * l->symbol_size);
  s->scratch = take(s, &taken, (int64_t)s->options.threads * KGS_RUN_SCRATCH * KGS_SCRATCH_STRIDE);
  return taken;
}

double kgs_space_bytes(const KgsLayout *layout, const KgsSpaceOptions *options) {
  KgsSpace sketch = {.layout = *layout, .options = *options};
  return sizeof(double) * (double)divide_pool(&sketch);
}

/* The mode functions but the weight. Each is a sum over the axes, and 0 at m = 0. */
static void mode_functions(const KgsGrid *grid, const int64_t mode[3], double *values) {
  values[KGS_K_SQUARED] = values[KGS_OUTER] = 0;
  for (int axis = 0; axis < 3; axis++) {
    double k = kgs_wave_number(grid, axis, mode[axis]);
    values[KGS_K_SQUARED] += k * k;
    values[KGS_K_ODD + axis] = 2 * mode[axis] == grid->points[axis] ? 0 : k;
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
  return kgs_plans_create(s);
}

KgsStatus kgs_space_create(MPI_Comm comm, const KgsGrid *grid, const KgsSpaceOptions *options,
                           KgsSpace **space) {
  KgsSpace *s = kgs_zeroed(sizeof *s);
  MPI_Comm_dup(comm, &s->comm);
  s->layout = kgs_layout(grid, kgs_ranks(comm), kgs_rank(comm), options->threads);
  s->options = *options;
  KgsStatus status = set_up(s);
  if (status != KGS_OK) kgs_space_destroy(s);
  *space = status == KGS_OK ? s : NULL;
  return status;
}

void kgs_space_destroy(KgsSpace *s) {
  if (!s) return;
  kgs_plans_destroy(s->plans);
  free(s->pool);
  MPI_Comm_free(&s->comm);
  free(s);
}
