#include "model/potential.h"

#include "base/memory.h"
#include "base/node.h"
#include "formulas/expression.h"
#include "formulas/separation.h"

#include <string.h>

/* A quantity is the value, or the slope along one of the axes. */
enum { VALUE, SLOPE, QUANTITIES = SLOPE + 3 };

enum { SAMPLES = KGS_SKETCH_SIZE - KGS_MOST_TERMS, MOST_SKETCHES = 100 };

/* f(t) V_k(x). A factor that is 1 has no expression, and no tables. */
typedef struct {
  KgsExpression *of_t, **of_x; /* the latter for each thread */
  double f;                    /* at the present time */
  double *tables[QUANTITIES];
  double largest; /* |V_k| on the whole grid */
} Term;

struct KgsPotential {
  int count, threads;
  Term terms[KGS_MOST_TERMS];
  KgsExpression **rest;  /* for each thread, or NULL */
  KgsExpression **whole; /* likewise, for times at which a factor overflows, as of exp(t − x) */
  bool overflows;
  int sketches;
  KgsSite *samples; /* of the rest, for all sketches */
  double t;
  bool names_t, has_slopes;
};

static double slope_at(KgsExpression *e, KgsSite site, int axis, double h) {
  double x = site.x[axis], across[2];
  for (int n = 1; n <= 2; n++) {
    site.x[axis] = x + n * h;
    across[n - 1] = kgs_evaluate(e, &site);
    site.x[axis] = x - n * h;
    across[n - 1] -= kgs_evaluate(e, &site);
  }
  return (8 * across[0] - across[1]) / (12 * h);
}

/* Nothing varies along an axis of one point. */
static bool exists(const KgsGrid *grid, int quantity) {
  return quantity == VALUE || grid->points[quantity - SLOPE] > 1;
}

/* Adds `factor` times the expression's quantity at `size` points of the slab, from `first` on. */
static void add_evaluated(KgsExpression *e, const KgsLayout *layout, int quantity, double t,
                          int64_t first, int64_t size, double factor, double *sum) {
  const KgsGrid *grid = &layout->grid;
  int axis = quantity - SLOPE;
  double h = quantity == VALUE ? 0 : grid->length[axis] / (double)grid->points[axis] / 4;
  for (int64_t i = 0; i < size;) {
    KgsSite site = kgs_site(grid, &layout->slab, first + i, t);
    for (int64_t j = site.index % grid->points[0]; j < grid->points[0] && i < size; j++) {
      site.x[0] = kgs_coordinate(grid, 0, j);
      sum[i++] +=
          factor * (quantity == VALUE ? kgs_evaluate(e, &site) : slope_at(e, site, axis, h));
      site.index++;
    }
  }
}

KGS_KERNEL static void add_table(KgsChunk *chunk, const double *table, double factor, double *sum) {
  if (!table) {
    KGS_EACH (i, chunk) sum[i] += factor;
    return;
  }
  const double *V = table + chunk->in_array;
  for (int64_t i = 0; i < chunk->size; i += 8) __builtin_prefetch(V + chunk->size + i);
  KGS_EACH (i, chunk) sum[i] += factor * V[i];
}

static void add(KgsChunk *chunk, const KgsPotential *p, int quantity, double factor, double *sum) {
  const KgsLayout *layout = &chunk->space->layout;
  if (!p || !exists(&layout->grid, quantity)) return;
  KgsExpression **rest = p->overflows ? p->whole : p->rest;
  for (const Term *term = p->terms; term < p->terms + p->count && !p->overflows; term++)
    if (term->of_x || quantity == VALUE)
      add_table(chunk, term->tables[quantity], factor * term->f, sum);
  if (rest)
    add_evaluated(rest[chunk->thread], layout, quantity, p->t, chunk->in_array, chunk->size, factor,
                  sum);
}

void kgs_add_potential(KgsChunk *chunk, const KgsPotential *p, double factor, double *theta) {
  add(chunk, p, VALUE, factor, theta);
}

void kgs_add_potential_slope(KgsChunk *chunk, const KgsPotential *p, int axis, double factor,
                             double *b) {
  if (p && !p->has_slopes) abort(); // a fault in the code, which must not pass as a slope of 0
  add(chunk, p, SLOPE + axis, factor, b);
}

static double f_at(const Term *term, double t) {
  return term->of_t ? kgs_evaluate(term->of_t, &(KgsSite){.t = t}) : 1;
}

void kgs_potential_at(KgsPotential *p, double t) {
  if (!p) return;
  p->t = t;
  p->overflows = false;
  for (Term *term = p->terms; term < p->terms + p->count; term++) {
    term->f = f_at(term, t);
    p->overflows |= !isfinite(term->f * term->largest);
  }
}

int kgs_potential_sketches(const KgsPotential *p) { return p && p->rest ? p->sketches : 1; }

void kgs_potential_sketch(KgsPotential *p, int number, double t, double values[KGS_SKETCH_SIZE]) {
  memset(values, 0, KGS_SKETCH_SIZE * sizeof *values);
  if (!p) return;
  KgsExpression **rest = p->rest;
  for (int k = 0; k < p->count; k++) {
    values[k] = f_at(&p->terms[k], t) * p->terms[k].largest;
    if (!isfinite(values[k])) rest = p->whole, values[k] = 0;
  }
  for (int s = 0; rest && s < SAMPLES; s++) {
    KgsSite *site = &p->samples[number * SAMPLES + s];
    site->t = t;
    values[KGS_MOST_TERMS + s] = kgs_evaluate(rest[0], site);
  }
}

/* The first is the point nearest to x = 0. From there they go round the box in steps of φ⁻¹, φ⁻²
 * and φ⁻³ of its sides, with φ^(dim + 1) = φ + 1, which spreads any number of them evenly. */
static void place_samples(KgsPotential *p, const KgsGrid *grid) {
  static const double phi[] = {1.618033988749895, 1.324717957244746, 1.22074408460576};
  KgsSlab all = {.count = {grid->points[0], grid->points[1], grid->points[2]}};
  p->sketches =
      (int)kgs_min(kgs_ceil_div(kgs_grid_size(grid), (int64_t)4 * SAMPLES), MOST_SKETCHES);
  p->samples = kgs_zeroed((size_t)p->sketches * SAMPLES * sizeof *p->samples);
  for (int s = 0; s < p->sketches * SAMPLES; s++) {
    int64_t index = 0;
    for (int axis = grid->dim - 1; axis >= 0; axis--) {
      double share =
          s / pow(phi[grid->dim - 1], axis + 1) - grid->origin[axis] / grid->length[axis];
      int64_t points = grid->points[axis];
      index = index * points + llround((share - floor(share)) * (double)points) % points;
    }
    p->samples[s] = kgs_site(grid, &all, index, 0);
  }
}

bool kgs_potential_names_t(const KgsPotential *p) { return p && p->names_t; }

KgsStatus kgs_potential_check(const char *formula, const KgsConstants *constants, int dim) {
  if (!formula) return KGS_OK;
  KgsExpression *e;
  if (kgs_expression_create(formula, dim, constants, &e) != KGS_OK)
    return KGS_REFUSE("-potential: %s", kgs_error_message());
  bool uses_state = kgs_uses_state(e);
  kgs_expression_destroy(e);
  if (!uses_state) return KGS_OK;
  return KGS_REFUSE("-potential is a formula of the coordinates and t, and cannot use the state; "
                    "for a term in the density, give -cubic");
}

static KgsStatus compile_for_threads(const char *text, const KgsConstants *constants, int dim,
                                     int threads, KgsExpression ***each) {
  if (text) *each = kgs_zeroed((size_t)threads * sizeof(KgsExpression *));
  for (int thread = 0; text && thread < threads; thread++)
    KGS_TRY(kgs_expression_create(text, dim, constants, &(*each)[thread]));
  return KGS_OK;
}

static KgsStatus compile(KgsPotential *p, const KgsSeparation *parts, const KgsConstants *constants,
                         int dim) {
  p->count = parts->count;
  p->names_t = parts->names_t;
  for (int k = 0; k < p->count; k++) {
    const KgsTerm *part = &parts->terms[k];
    if (part->of_t) KGS_TRY(kgs_expression_create(part->of_t, dim, constants, &p->terms[k].of_t));
    KGS_TRY(compile_for_threads(part->of_x, constants, dim, p->threads, &p->terms[k].of_x));
  }
  return compile_for_threads(parts->rest, constants, dim, p->threads, &p->rest);
}

static KgsStatus fill_table(Term *term, const KgsSpace *space, int quantity) {
  int64_t size = space->layout.slab.size;
  free(term->tables[quantity]);
  term->tables[quantity] = NULL;
  KGS_TRY(kgs_require_memory(space->comm, sizeof(double) * (double)size));
  KGS_TRY(kgs_agree(space->comm, kgs_alloc_doubles(size, &term->tables[quantity])));
  KGS_ON_THREADS(space->options.threads, kgs_ceil_div(size, KGS_CHUNK), {
    int64_t first = item * KGS_CHUNK;
    add_evaluated(term->of_x[thread], &space->layout, quantity, 0, first,
                  kgs_min(KGS_CHUNK, size - first), 1, term->tables[quantity] + first);
  });
  return KGS_OK;
}

static KgsStatus check_finite(KgsPotential *p, const KgsSpace *space, int quantity) {
  const KgsLayout *layout = &space->layout;
  kgs_potential_at(p, p->t);
  int64_t bad = -1;
  for (int64_t first = 0; first < layout->slab.size && bad < 0; first += KGS_CHUNK) {
    double values[KGS_CHUNK] = {0};
    KgsChunk chunk = {space, .size = kgs_min(KGS_CHUNK, layout->slab.size - first),
                      .in_array = first};
    add(&chunk, p, quantity, 1, values);
    for (int64_t i = chunk.size - 1; i >= 0; i--)
      if (!isfinite(values[i])) bad = first + i;
  }
  if (bad < 0) return KGS_OK;
  KgsSite site = kgs_site(&layout->grid, &layout->slab, bad, 0);
  return KGS_REFUSE("-potential is not finite %s %s%s; %s",
                    quantity == VALUE ? "at" : "within half a grid spacing of",
                    kgs_show_position(&layout->grid, site.x).text,
                    kgs_potential_names_t(p) ? kgs_label(", at t = %g", p->t).text : "",
                    quantity == VALUE
                        ? "soften it, as in 1/sqrt(r^2 + 0.01), or guard that place with ? and :"
                        : "the scheme takes its slope there, so guard that place with ? and :");
}

static double largest_of(const Term *term, const KgsSpace *space) {
  if (!term->of_x) return 1;
  double largest = 0;
  for (int64_t i = 0; i < space->layout.slab.size; i++)
    largest = fmax(largest, fabs(term->tables[VALUE][i]));
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  return largest;
}

static KgsStatus tabulate(KgsPotential *p, const KgsSpace *space, int quantity) {
  if (!exists(&space->layout.grid, quantity)) return KGS_OK;
  for (Term *term = p->terms; term < p->terms + p->count; term++) {
    if (term->of_x) KGS_TRY(fill_table(term, space, quantity));
    if (quantity == VALUE) term->largest = largest_of(term, space);
  }
  return kgs_agree(space->comm, check_finite(p, space, quantity));
}

KgsStatus kgs_potential_create(const char *formula, const KgsConstants *constants,
                               const KgsSpace *space, double t, KgsPotential **potential) {
  const KgsGrid *grid = &space->layout.grid;
  *potential = NULL;
  if (!formula) return KGS_OK;
  KGS_TRY(kgs_potential_check(formula, constants, grid->dim));
  KgsPotential *p = kgs_zeroed(sizeof *p);
  p->threads = space->options.threads;
  p->t = t;
  KgsSeparation parts = kgs_separate(formula);
  KgsStatus status = compile(p, &parts, constants, grid->dim);
  kgs_separation_clear(&parts);
  if (status == KGS_OK)
    status = compile_for_threads(formula, constants, grid->dim, p->threads, &p->whole);
  if (status == KGS_OK) status = tabulate(p, space, VALUE);
  if (status != KGS_OK) {
    kgs_potential_destroy(p);
    return status;
  }
  place_samples(p, grid);
  *potential = p;
  return KGS_OK;
}

KgsStatus kgs_potential_need_slopes(KgsPotential *p, const KgsSpace *space) {
  if (!p || p->has_slopes) return KGS_OK;
  for (int quantity = SLOPE; quantity < QUANTITIES; quantity++)
    KGS_TRY(tabulate(p, space, quantity));
  p->has_slopes = true;
  return KGS_OK;
}

static void release(KgsExpression **each, int threads) {
  for (int thread = 0; each && thread < threads; thread++) kgs_expression_destroy(each[thread]);
  free(each);
}

void kgs_potential_destroy(KgsPotential *p) {
  if (!p) return;
  for (Term *term = p->terms; term < p->terms + p->count; term++) {
    kgs_expression_destroy(term->of_t);
    release(term->of_x, p->threads);
    for (int quantity = 0; quantity < QUANTITIES; quantity++) free(term->tables[quantity]);
  }
  release(p->rest, p->threads);
  release(p->whole, p->threads);
  free(p->samples);
  free(p);
}

double kgs_potential_bytes(const char *formula, const KgsConstants *constants,
                           const KgsLayout *layout, bool slopes) {
  if (!formula || kgs_potential_check(formula, constants, layout->grid.dim) != KGS_OK) return 0;
  KgsSeparation parts = kgs_separate(formula);
  int tables = 0;
  for (int k = 0; k < parts.count; k++)
    for (int quantity = 0; quantity < (slopes ? QUANTITIES : SLOPE); quantity++)
      tables += parts.terms[k].of_x && exists(&layout->grid, quantity);
  kgs_separation_clear(&parts);
  return sizeof(double) * (double)(tables * layout->slab.size);
}
