#include "spectral/symbol.h"

#include "spectral/fft/two.h"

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

/* Padding holds zeros, so any column serves it. */
KGS_INLINE int64_t table_column(const KgsLayout *l, int64_t column) {
  if (!kgs_tables_fold_m2(l)) return column;
  int64_t half = l->grid.points[0] / 2 + 1, n2 = l->grid.points[1], j2 = column / half;
  return j2 >= n2 ? 0 : 2 * j2 > n2 ? column - (2 * j2 - n2) * half : column;
}

/* Writes each of `count` values twice, for a cosine and a sine. `stride` is ±1. Adding −0 changes
 * nothing, and the compiler knows it. */
KGS_INLINE void spread(double *restrict to, const double *restrict from, int64_t stride,
                       int64_t count, double offset) {
  int64_t j = 0;
#pragma GCC unroll 2
  for (; j + 4 <= count; j += 4) {
    __builtin_prefetch(from + stride * j + KGS_CHUNK); // a later chunk's
    KgsTwo v = KGS_TWO(stride > 0 ? from + j : from - j - 3) + offset;
    KGS_TWO(to + 2 * j) =
        stride > 0 ? (KgsTwo){v[0], v[0], v[1], v[1]} : (KgsTwo){v[3], v[3], v[2], v[2]};
    KGS_TWO(to + 2 * j + 4) =
        stride > 0 ? (KgsTwo){v[2], v[2], v[3], v[3]} : (KgsTwo){v[1], v[1], v[0], v[0]};
  }
  for (; j < count; j++) to[2 * j] = to[2 * j + 1] = from[stride * j] + offset;
}

KGS_KERNEL static void unfold_table(const KgsChunk *chunk, int table, double *values) {
  const KgsLayout *l = &chunk->space->layout;
  const double *first = chunk->space->tables + table * l->symbol_size;
  if (l->planes.total == 1 && !kgs_tables_fold_m2(l)) {
    spread(values, first + chunk->column, 1, chunk->columns, -0.0);
    return;
  }
  int64_t rising = kgs_max(kgs_min((l->planes.total + 1) / 2 - chunk->row, chunk->rows), 0);
  int64_t mirrored = l->planes.total - chunk->row - rising;
  for (int64_t j = 0; j < chunk->columns; j++, values += 2 * chunk->rows) {
    const double *column = first + table_column(l, chunk->column + j) * table_rows(l);
    spread(values, column + chunk->row, 1, rising, -0.0);
    spread(values + 2 * rising, column + mirrored, -1, chunk->rows - rising, -0.0);
  }
}

double *kgs_real_symbol_at(KgsChunk *chunk, KgsRealSymbol symbol) {
  double *values = kgs_scratch(chunk);
  unfold_table(chunk, symbol.table, values);
  return values;
}

KgsComplexes kgs_complex_symbol_at(KgsChunk *chunk, KgsComplexSymbol symbol) {
  KgsComplexes values = kgs_complex_scratch(chunk);
  unfold_table(chunk, symbol.table, values.re);
  unfold_table(chunk, symbol.table + 1, values.im);
  return values;
}

KGS_KERNEL static void unfold_sum(const KgsChunk *chunk, const KgsSeparable *f, double *values) {
  if (chunk->space->layout.planes.total == 1) {
    spread(values, f->column + chunk->column, 1, chunk->columns, f->row[0]);
    return;
  }
  for (int64_t j = 0; j < chunk->columns; j++)
    spread(values + 2 * j * chunk->rows, f->row + chunk->row, 1, chunk->rows,
           f->column[chunk->column + j]);
}

const double *kgs_mode_function(KgsChunk *chunk, KgsModeFunction function) {
  double *values = kgs_scratch(chunk);
  unfold_sum(chunk, &chunk->space->modes[function], values);
  return values;
}

const double *kgs_kept_weight(KgsChunk *chunk) {
  double *weight = kgs_scratch(chunk);
  unfold_sum(chunk, &chunk->space->modes[KGS_WEIGHT], weight);
  if (!chunk->space->options.dealias) return weight;
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  KGS_EACH (i, chunk) weight[i] = outer[i] > 0 ? 0 : weight[i];
  return weight;
}

KGS_KERNEL static void times_ik(int64_t size, const double *restrict k, const double *f,
                                double *product) {
  int64_t i = 0;
  for (; i + 4 <= size; i += 4) KGS_TWO(product + i) = KGS_TWO(k + i) * KGS_TIMES_I(KGS_TWO(f + i));
  if (i == size) return;
  double complex last = kgs_times_i(k[i] * CMPLX(f[i], f[i + 1]));
  product[i] = creal(last);
  product[i + 1] = cimag(last);
}

void kgs_differentiate_real(KgsChunk *chunk, int axis, const double *f, double *derivative) {
  times_ik(chunk->size, kgs_mode_function(chunk, KGS_K_ODD + axis), f, derivative);
}
