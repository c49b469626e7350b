#include "spectral/symbol.h"

static int64_t table_rows(const KgsLayout *l) { return l->planes.total / 2 + 1; }

KgsEntry kgs_entry(const KgsSpace *s, int64_t index) {
  const KgsLayout *l = &s->layout;
  int64_t row = index / l->width % table_rows(l);
  int64_t column = index / (l->width * table_rows(l)) * l->width + index % l->width;
  const KgsSeparable *K = &s->modes[KGS_K_SQUARED], *outer = &s->modes[KGS_OUTER];
  bool removed = s->options.dealias && outer->column[column] + outer->row[row] > 0;
  return (KgsEntry){.K = K->column[column] + K->row[row],
                    .kept = s->modes[KGS_WEIGHT].column[column] > 0 && !removed,
                    .first = s->tables + index,
                    .stride = l->symbol_size};
}

/* Writes each of `count` values twice, for a cosine and a sine. `count` is a multiple of 4. */
KGS_INLINE void spread(double *restrict to, const double *restrict from, int64_t count,
                       double offset) {
  typedef double Four __attribute__((vector_size(32), aligned(8)));
  typedef double Eight __attribute__((vector_size(64), aligned(8)));
  for (int64_t j = 0; j < count; j += 4) {
    Four f = *(const Four *)(from + j) + offset;
    *(Eight *)(to + 2 * j) = (Eight){f[0], f[0], f[1], f[1], f[2], f[2], f[3], f[3]};
  }
}

KGS_KERNEL static void unfold_table(const KgsRun *run, int table, double *values) {
  const KgsLayout *l = &run->space->layout;
  const double *tile = run->space->tables + table * l->symbol_size;
  tile += run->tile * table_rows(l) * l->width + run->column;
  for (int64_t r = 0; r < run->rows; r++) {
    int64_t row = kgs_min(run->row + r, l->planes.total - run->row - r);
    spread(values + 2 * r * run->columns, tile + row * l->width, run->columns, 0);
  }
}

double *kgs_real_symbol_at(KgsRun *run, KgsRealSymbol symbol) {
  double *values = kgs_scratch(run);
  unfold_table(run, symbol.table, values);
  return values;
}

KgsComplexes kgs_complex_symbol_at(KgsRun *run, KgsComplexSymbol symbol) {
  KgsComplexes values = kgs_complex_scratch(run);
  unfold_table(run, symbol.table, values.re);
  unfold_table(run, symbol.table + 1, values.im);
  return values;
}

KGS_KERNEL static void unfold_sum(const KgsRun *run, const KgsSeparable *f, double *values) {
  const double *column = f->column + run->tile * run->space->layout.width + run->column;
  for (int64_t r = 0; r < run->rows; r++)
    spread(values + 2 * r * run->columns, column, run->columns, f->row[run->row + r]);
}

const double *kgs_mode_function(KgsRun *run, KgsModeFunction function) {
  double *values = kgs_scratch(run);
  unfold_sum(run, &run->space->modes[function], values);
  return values;
}

KGS_KERNEL static void times_ik(int64_t size, const double *restrict k, const double *restrict f,
                                double *restrict product) {
  for (int64_t i = 0; i < size; i += 2) {
    product[i] = -k[i] * f[i + 1];
    product[i + 1] = k[i + 1] * f[i];
  }
}

void kgs_differentiate(KgsRun *run, int axis, KgsComplexes f, KgsComplexes derivative) {
  const double *k = kgs_mode_function(run, KGS_K_ODD + axis);
  times_ik(run->size, k, f.re, derivative.re);
  times_ik(run->size, k, f.im, derivative.im);
}
