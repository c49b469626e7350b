#include "input/seam.h"

#include "base/hash.h"

/* The planes around the seam of an axis, from index N − 2 to index 2. Each is summed with the same
 * random weights, so that planes on different ranks compare through one number each. */
enum { BEFORE_LAST, LAST, FIRST, SECOND, THIRD, PLANES };

typedef struct {
  double planes[3][PLANES], squares;
} Sums;

static void add_point(const KgsGrid *grid, const int64_t j[3], double value, Sums *sums) {
  sums->squares += value * value;
  for (int a = 0; a < 3; a++) {
    int64_t plane = j[a] + FIRST - (j[a] + FIRST < grid->points[a] ? 0 : grid->points[a]);
    if (a >= grid->dim || plane >= PLANES) continue;
    uint64_t hash = kgs_hash((uint64_t)j[(a + 1) % 3], kgs_mix((uint64_t)j[(a + 2) % 3]));
    sums->planes[a][plane] += kgs_uniform(hash) * value;
  }
}

static Sums sum_slab(const KgsLayout *layout, const double *values) {
  const int64_t *start = layout->slab.start, *count = layout->slab.count;
  Sums sums = {0};
  for (int64_t k = start[2]; k < start[2] + count[2]; k++)
    for (int64_t j = start[1]; j < start[1] + count[1]; j++)
      for (int64_t i = start[0]; i < start[0] + count[0]; i++)
        add_point(&layout->grid, (int64_t[]){i, j, k}, *values++, &sums);
  return sums;
}

/* A field that is even about the seam has equal ends on a grid of cell centres too. The next two
 * points tell the cases apart: for cos kx, (f₂ − f₀)/(f₁ − f₀) is 4 − s with a repeated point and
 * 3 − s without, where s = 4 sin²(kh/2). */
static void weigh(const double f[PLANES], double size, bool *for_repeat, bool *against) {
  double rise = fabs(f[SECOND] - f[FIRST]), noise = 1e-6 * size;
  bool varies = fmin(rise, fabs(f[LAST] - f[BEFORE_LAST])) > 100 * noise;
  bool is_even = fabs(f[BEFORE_LAST] - f[SECOND]) <= 0.01 * rise;
  if (fabs(f[LAST] - f[FIRST]) > 1e-5 * rise + noise)
    *against = true;
  else if (varies && (!is_even || fabs(f[THIRD] - f[FIRST]) > 3.05 * rise))
    *for_repeat = true;
}

void kgs_inspect_seams(MPI_Comm comm, const KgsLayout *layout, const double *values,
                       KgsSeams *seams) {
  const KgsGrid *grid = &layout->grid;
  Sums sums = sum_slab(layout, values);
  kgs_sum(comm, (double *)&sums, sizeof sums / sizeof(double));
  for (int a = 0; a < grid->dim; a++)
    if (grid->points[a] > PLANES)
      weigh(sums.planes[a], sqrt(sums.squares / (double)grid->points[a]), &seams->for_repeat[a],
            &seams->against[a]);
}

void kgs_warn_of_repeat(MPI_Comm comm, const char *path, const char *axis) {
  kgs_warn(comm,
           "-init_file %s: the first point along %s seems to be repeated at the end, as linspace "
           "does it, but a periodic grid has it once; drop the last point, or use endpoint=False",
           path, axis);
}
