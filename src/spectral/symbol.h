/* Multipliers. A function of |k|² is the same at ±m on every axis, and for the cosine and the sine,
 * so its table takes a quarter of a real field's memory, or an eighth if kgs_tables_fold_m2. A
 * kernel gets it unfolded, through kgs_at. */
#pragma once

#include "spectral/sweep.h"

/* One place in every table. A rank has layout.symbol_size of them. */
typedef struct {
  double K;  /* |k|² */
  bool kept; /* false in padding, and where dealiasing removes the mode */
  double *first;
  int64_t stride;
} KgsEntry;

KgsEntry kgs_entry(const KgsSpace *space, int64_t index);

static inline void kgs_set_real(const KgsEntry *entry, KgsRealSymbol symbol, double value) {
  entry->first[symbol.table * entry->stride] = entry->kept ? value : 0;
}

static inline void kgs_set_complex(const KgsEntry *entry, KgsComplexSymbol symbol,
                                   double complex value) {
  kgs_set_real(entry, (KgsRealSymbol){symbol.table}, creal(value));
  kgs_set_real(entry, (KgsRealSymbol){symbol.table + 1}, cimag(value));
}

#define kgs_set(entry, symbol, value)                                                              \
  _Generic((symbol), KgsRealSymbol                                                                 \
           : kgs_set_real, KgsComplexSymbol                                                        \
           : kgs_set_complex)(entry, symbol, value)

/* Makes `call` for each place in the tables, with the KgsEntry * named `at`. */
#define KGS_TABULATE(space, call)                                                                  \
  KGS_ON_THREADS((space)->options.threads, (space)->layout.symbol_size, {                          \
    const KgsEntry entry = kgs_entry(space, item), *at = &entry;                                   \
    (call);                                                                                        \
  })

/* The chunk's values of a function that needs no table, in a scratch array. */
const double *kgs_mode_function(KgsChunk *chunk, KgsModeFunction function);

/* KGS_WEIGHT, but 0 in the modes that dealiasing cuts. */
const double *kgs_kept_weight(KgsChunk *chunk);

/* The coefficients of ∂f/∂x along `axis`, from those of f. The two may be the same. */
void kgs_differentiate_real(KgsChunk *chunk, int axis, const double *f, double *derivative);
