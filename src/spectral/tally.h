/* Sums and maxima over a sweep. Each thread keeps its own, and they are combined in a fixed order,
 * so the totals repeat bit for bit. */
#pragma once

#include "spectral/symbol.h"

enum { KGS_MAX_THREADS = 256, KGS_TALLY_SIZE = 24 };

typedef struct {
  _Alignas(64) long double of[KGS_TALLY_SIZE];
} KgsTally;

typedef struct {
  KgsTally by[KGS_MAX_THREADS];
} KgsTallies;

void kgs_tallies_start(const KgsSpace *space, KgsTallies *tallies);

/* Collective. Adds up the first `sums` entries, and takes the largest of the next `maxima`. Every
 * rank gets the same bits. */
void kgs_tallies_total(const KgsSpace *space, const KgsTallies *tallies, int sums, int maxima,
                       double *total);

/* For kernels. Raises `largest` to the largest of `sizes`, none of which is negative.
 */
void kgs_tally_largest(const KgsChunk *chunk, const double *sizes, long double *largest);

/* Means over the box by Parseval's sum: of |f|² and of the form f̄ [symbol] f, and of their parts in
 * the top third of the modes. */
enum { KGS_SQUARE, KGS_OUTER_SQUARE, KGS_FORM, KGS_OUTER_FORM, KGS_SQUARES };

/* For kernels over modes. Adds the chunk's share of those to sums[0] and on. */
void kgs_tally_form(KgsChunk *chunk, KgsComplexes f, const double *symbol, long double *sums);

/* The same with the symbol K, so that the form is |∇f|². */
void kgs_tally_squares(KgsChunk *chunk, KgsComplexes f, long double *sums);

/* The share of the L² norm that is in the top third of the modes. */
static inline double kgs_outer_share(const double *squares) {
  return squares[KGS_SQUARE] > 0 ? sqrt(squares[KGS_OUTER_SQUARE] / squares[KGS_SQUARE]) : 0;
}
