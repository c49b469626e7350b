/* Symmetric splittings, for steps that resolve the carrier. With χ and χ₂ of filter.h, the kicks
 *
 *     (p, g) = τb_j (χ, −χ₂β),     or where z does not evolve     τb_j (0, χ₂ (R − β)),
 *
 * alternate with the drifts τa_j. The last kick stays pending, and merges with the next step's
 * first. */
#pragma once

#include "schemes/scheme.h"

enum { KGS_MOST_KICKS = 32 };

/* Both lists are symmetric, and end before their middle entry or pair, which follows from
 * Σ a = Σ b = 1. So 4 kicks give b₀ and a₀, and 5 give b₀, b₁ and a₀. The step control watches a
 * potential only within the step, so no kick should lie outside it; and the bounds for damping hold
 * for backward drifts of up to about τ/4. */
typedef struct {
  int kicks;
  long double b[KGS_MOST_KICKS / 2], a[KGS_MOST_KICKS / 2];
} KgsSplitting;

/* b_j and a_j, counted from 0. */
long double kgs_kick_weight(const KgsSplitting *splitting, int j);
long double kgs_drift_weight(const KgsSplitting *splitting, int j);

KgsNeeds kgs_splitting_needs(const KgsScheme *scheme, const KgsModel *model, int dim);
void kgs_splitting_tabulate(const KgsStep *step);
void kgs_splitting_advance(const KgsStep *step);
void kgs_splitting_land(const KgsStep *step);
void kgs_splitting_close(const KgsStep *step);

/* The members of a KgsScheme that all splittings share, from those of a KgsSplitting. Above order
 * 2, some drift goes backward. */
#define KGS_SPLITTING(...)                                                                         \
  .traits = KGS_ANY_DISPERSION | KGS_DAMPS_PSI | KGS_DAMPS_Z | KGS_WIDER_SYSTEM | KGS_KEEPS_MASS | \
            KGS_FILTERS | KGS_DRIFTS_BACK,                                                         \
  .coefficients = &(const KgsSplitting){__VA_ARGS__}, .needs = kgs_splitting_needs,                \
  .tabulate = kgs_splitting_tabulate, .advance = kgs_splitting_advance,                            \
  .land = kgs_splitting_land, .close = kgs_splitting_close
