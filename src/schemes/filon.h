/* The Filon schemes interpolate ρ in time on m Lobatto nodes, and integrate the carrier exactly
 * against the interpolant. With the symbols of filon_symbols.h, a step is
 *
 *     kick(p₀, g₀)   drift(τh₀)   kick(p₁, g₁)   …   drift(τh_{m−2})   kick(p̄₀, g_{m−1})
 *
 * For an odd m and s = 1, the kick in the middle also has the terms of middle_kick.h. A kick leaves
 * ρ as it is, so the last one stays pending and merges with the next step's first into the single
 * kick (2 Re p₀, g₀ + g_{m−1} + A Im p₀²). */
#pragma once

#include "schemes/kick.h"
#include "schemes/quadrature.h"

typedef struct {
  int m;
  long double nodes[KGS_MOST_NODES];
  bool does_without_B; /* in the paper's system; see middle_kick.h */
} KgsFilon;

KgsNeeds kgs_filon_needs(const KgsScheme *scheme, const KgsModel *model, int dim);
void kgs_filon_tabulate(const KgsStep *step);
void kgs_filon_advance(const KgsStep *step);
void kgs_filon_close(const KgsStep *step);

/* The members of a KgsScheme that all Filon schemes share, from those of a KgsFilon. */
#define KGS_FILON(...)                                                                             \
  .traits = KGS_ANY_DISPERSION | KGS_DAMPS_PSI | KGS_WIDER_SYSTEM | KGS_KEEPS_MASS | KGS_FILTERS,  \
  .fractional_order = 2, .plateau = 16, .coefficients = &(const KgsFilon){__VA_ARGS__},            \
  .needs = kgs_filon_needs, .tabulate = kgs_filon_tabulate, .advance = kgs_filon_advance,          \
  .land = kgs_land_psi, .close = kgs_filon_close
