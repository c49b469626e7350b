#include "spectral/chirp.h"

/* The row factors are stored twice each, for the cosine and the sine. */
typedef struct {
  KgsComplexes row, column;
} Factors;

static int64_t row_size(const KgsLayout *l) {
  return l->tiles.count > 0 ? kgs_round_up(2 * l->planes.total, 8) : 0;
}
static int64_t column_size(const KgsLayout *l) {
  return kgs_round_up(l->tiles.count * l->width, 4);
}

int64_t kgs_chirp_size(const KgsLayout *l) { return 2 * (row_size(l) + column_size(l)); }

KGS_INLINE Factors factors(const KgsSpace *s, KgsChirp chirp) {
  const KgsLayout *l = &s->layout;
  double *row = s->chirps + chirp.chirp * kgs_chirp_size(l), *column = row + 2 * row_size(l);
  return (Factors){{row, row + row_size(l)}, {column, column + column_size(l)}};
}

static double complex factor(const KgsSpace *s, double outer, double phase) {
  return s->options.dealias && outer > 0 ? 0 : kgs_cis(phase);
}

void kgs_set_chirp(KgsSpace *s, KgsChirp chirp, double a, double b) {
  const KgsLayout *l = &s->layout;
  const KgsSeparable *K = &s->modes[KGS_K_SQUARED], *outer = &s->modes[KGS_OUTER];
  Factors f = factors(s, chirp);
  KGS_ON_THREADS(s->options.threads, l->tiles.count * l->width,
                 kgs_put(f.column, item, a * factor(s, outer->column[item], b * K->column[item])););
  for (int64_t row = 0; row < l->planes.total && l->tiles.count > 0; row++) {
    kgs_put(f.row, 2 * row, factor(s, outer->row[row], b * K->row[row]));
    kgs_put(f.row, 2 * row + 1, kgs_get(f.row, 2 * row));
  }
}

/* A single row has the factor 1. */
KGS_INLINE void multiply_line(const KgsChunk *chunk, Factors f, KgsComplexes from,
                              KgsComplexes to) {
#pragma omp simd
  for (int64_t j = 0; j < chunk->columns; j++) {
    double complex column = kgs_get(f.column, chunk->column + j);
    double complex cosine = kgs_get(from, 2 * j), sine = kgs_get(from, 2 * j + 1);
    kgs_put(to, 2 * j, column * cosine);
    kgs_put(to, 2 * j + 1, column * sine);
  }
}

KGS_KERNEL static void apply_chirp(const KgsChunk *chunk, KgsChirp chirp, KgsComplexes from,
                                   KgsComplexes to) {
  Factors f = factors(chunk->space, chirp);
  if (chunk->space->layout.planes.total == 1) {
    multiply_line(chunk, f, from, to);
    return;
  }
  for (int64_t j = 0, size = 2 * chunk->rows, first = 2 * chunk->row; j < chunk->columns; j++) {
    double complex column = kgs_get(f.column, chunk->column + j);
#pragma omp simd
    for (int64_t i = 0; i < size; i++)
      kgs_put(to, j * size + i, column * kgs_get(f.row, first + i) * kgs_get(from, j * size + i));
  }
}

void kgs_multiply_by_chirp(KgsChunk *chunk, KgsChirp chirp, KgsComplexes from, KgsComplexes to) {
  apply_chirp(chunk, chirp, from, to);
}
