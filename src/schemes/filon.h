/* What the Filon schemes share: the kicks at the two ends of a step.
 *
 * A step opens with the kick (p, g_first) and ends with (p̄, g_last). A kick leaves ρ as it is, so
 * the last kick stays pending and merges with the next step's first into the single kick
 * (2 Re p, g_first + g_last + A Im p²). */
#pragma once

#include "schemes/filon_symbols.h"
#include "schemes/kick.h"

// clang-format off
#define KGS_FILON_TABLES(NEW, REUSE)                                                               \
  NEW(RealSymbol, KGS_KICK_A)   NEW(ComplexSymbol, KGS_P_FIRST)                                    \
  NEW(RealSymbol, KGS_G_FIRST)  NEW(RealSymbol, KGS_G_LAST)
// clang-format on
KGS_DECLARE(KGS_FILON_TABLES, KGS_DRIFT_TABLES_END);

enum {
  KGS_FILON_TRAITS =
      KGS_ANY_DISPERSION | KGS_DAMPS_PSI | KGS_KEEPS_MASS | KGS_FILTERS | KGS_REVERSIBLE
};

/* Gives all symbols at the entry, and sets those of the ends and of the first drift of û. */
void kgs_set_filon_ends(const KgsEntry *at, const KgsFilonStep *filon, KgsFilonSymbols *symbols);

/* The opening kick, with the pending one if there is one, and the drift of û that follows. Sends ψ,
 * which has yet to drift. */
void kgs_filon_open(const KgsStep *step);

/* KgsScheme.close. */
void kgs_filon_close(const KgsStep *step);
