#include "spectral/symbol.h"

static int64_t table_rows(const KgsLayout *l) { return l->planes.total / 2 + 1; }

KgsEntry kgs_entry(const KgsSpace *s, int64_t index) {
  const KgsLayout *l = &s->layout;
  int64_t column = index / table_rows(l), row = index % table_rows(l);
  const KgsSeparable *K = &s->modes[KGS_K_SQUARED], *outer = &s->modes[KGS_OUTER];
  bool removed = s->options.dealias && outer->column[column] + outer->row[row] > 0;
  return (KgsEntry){.K = K->column[column] + K->row[row],
                    .kept = s->modes[KGS_WEIGHT].column[column] > 0 && !removed,
                    .first = s->tables + index,
                    .stride = l->symbol_size};
}

/* Writes each of `count` values twice, for a cosine and a sine. The last block of eight overlaps
 * the one before it, which is faster than a scalar remainder. */
KGS_INLINE void spread(double *restrict to, const double *restrict from, int64_t stride,
                       int64_t count, double offset) {
  for (int64_t j = 0; j < count && count < 8; j++)
    to[2 * j] = to[2 * j + 1] = from[stride * j] + offset;
  for (int64_t next = 0; next < count && count >= 8; next += 8) {
    int64_t j = kgs_min(next, count - 8);
    const double *block = from + stride * j;
    double *pairs = to + 2 * j;
    __builtin_prefetch(block + KGS_RUN); // a later run's
#pragma omp simd
    for (int64_t k = 0; k < 8; k++) pairs[2 * k] = pairs[2 * k + 1] = block[stride * k] + offset;
  }
}

KGS_KERNEL static void unfold_table(const KgsRun *run, int table, double *values) {
  const KgsLayout *l = &run->space->layout;
  int64_t half = table_rows(l);
  const double *column = run->space->tables + table * l->symbol_size + run->column * half;
  if (l->planes.total == 1) {
    spread(values, column, 1, run->columns, 0);
    return;
  }
  int64_t rising = kgs_max(kgs_min(half - run->row, run->rows), 0);
  int64_t mirrored = l->planes.total - run->row - rising;
  for (int64_t j = 0; j < run->columns; j++, column += half, values += 2 * run->rows) {
    spread(values, column + run->row, 1, rising, 0);
    spread(values + 2 * rising, column + mirrored, -1, run->rows - rising, 0);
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
  if (run->space->layout.planes.total == 1) {
    spread(values, f->column + run->column, 1, run->columns, f->row[0]);
    return;
  }
  for (int64_t j = 0; j < run->columns; j++)
    spread(values + 2 * j * run->rows, f->row + run->row, 1, run->rows, f->column[run->column + j]);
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

void kgs_differentiate_real(KgsRun *run, int axis, const double *f, double *derivative) {
  times_ik(run->size, kgs_mode_function(run, KGS_K_ODD + axis), f, derivative);
}

void kgs_differentiate(KgsRun *run, int axis, KgsComplexes f, KgsComplexes derivative) {
  const double *k = kgs_mode_function(run, KGS_K_ODD + axis);
  times_ik(run->size, k, f.re, derivative.re);
  times_ik(run->size, k, f.im, derivative.im);
}
