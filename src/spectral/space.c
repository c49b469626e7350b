#include "spectral/space.h"

#include "base/memory.h"
#include "base/node.h"
#include "spectral/plans.h"

static bool needs_spare(const KgsLayout *layout) {
  return layout->planes.owners > 1 || layout->tiles.owners > 1;
}

static int64_t padded_columns(const KgsLayout *layout) {
  return layout->tiles.count * layout->width;
}

double kgs_space_bytes(const KgsLayout *l, const KgsSpaceOptions *options) {
  double doubles = (options->arrays + needs_spare(l)) * (double)l->array_size +
                   (options->arrays + 1) * (double)l->stage_size +
                   options->tables * (double)l->symbol_size +
                   KGS_MODE_FUNCTIONS * (double)(padded_columns(l) + l->planes.total) +
                   options->threads * (double)(KGS_RUN_SCRATCH * KGS_RUN);
  return sizeof(double) * doubles;
}

static KgsStatus allocate(KgsSpace *s) {
  const KgsLayout *l = &s->layout;
  for (int a = 0; a < s->options.arrays; a++) {
    KGS_TRY(kgs_alloc_doubles(l->array_size, &s->arrays[a]));
    KGS_TRY(kgs_alloc_doubles(l->stage_size, &s->stages[a]));
  }
  for (int f = 0; f < KGS_MODE_FUNCTIONS; f++) {
    KGS_TRY(kgs_alloc_doubles(padded_columns(l), &s->modes[f].column));
    KGS_TRY(kgs_alloc_doubles(l->planes.total, &s->modes[f].row));
  }
  if (needs_spare(l)) KGS_TRY(kgs_alloc_doubles(l->array_size, &s->spare));
  KGS_TRY(kgs_alloc_doubles(l->stage_size, &s->half_stage));
  KGS_TRY(kgs_alloc_doubles(s->options.tables * l->symbol_size, &s->tables));
  return kgs_alloc_doubles((int64_t)s->options.threads * KGS_RUN_SCRATCH * KGS_RUN, &s->scratch);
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
  KGS_TRY(kgs_agree(s->comm, allocate(s)));
  tabulate_modes(s);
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
  for (int a = 0; a < KGS_MAX_ARRAYS; a++) {
    free(s->arrays[a]);
    free(s->stages[a]);
  }
  for (int f = 0; f < KGS_MODE_FUNCTIONS; f++) {
    free(s->modes[f].column);
    free(s->modes[f].row);
  }
  free(s->spare);
  free(s->half_stage);
  free(s->tables);
  free(s->scratch);
  MPI_Comm_free(&s->comm);
  free(s);
}
