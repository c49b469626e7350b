/* The middle kick of a Filon scheme has gradient terms: G for the free wave, and B for what follows
 * ρ or is given. With û and ρ from before it, its own p, which is real, U = Re U_j and R̃ = R − β,
 * for each axis l:
 *
 *     d = i k_l · smoothing
 *     G = F⁻¹( d n (û − (i/2) A p ρ̂ − U ρ̂) )        B = F⁻¹(d R̃ ρ̂) − ∂_l V
 *     f_c = M_c Re G + M_x B        f_s = M_s Im G        f_0 = M_x Re G + M_0 B
 *     D_c, D_s = d n F(ρ f_c), d n F(ρ f_s)        D_0 = d F(ρ f_0)
 *     Θ gains   f_c Re G + f_s Im G + f_0 B + 2 F⁻¹( U D_c − R̃ D_0 )
 *     û gains   2i A (D_c + i D_s)
 *
 * Where z does not evolve, G = 0. A scheme that does without B takes U = B = M_x = 0, and saves a
 * sweep and an array, but falls to order 2 where Rρ is of size one and the carrier is not resolved.
 * Each axis takes a complex pair of transforms for G, and a real pair for B. */
#pragma once

#include "schemes/filon_symbols.h"

/* Which terms it has, and the places of its symbols. */
typedef struct {
  const KgsFilon *filon;
  bool has_G, has_B;
  KgsRealSymbol p, U, R, smoothing, wave_smoothing; /* R is R̃, and the last has the factor n */
  KgsRealSymbol A, g;                               /* these, and the drift of û after the kick, */
  KgsComplexSymbol E;                               /* are the caller's to place and set */
} KgsMiddleKick;

/* Local. Adds to the scheme's needs. */
KgsMiddleKick kgs_middle_kick(const KgsFilon *filon, const KgsModel *model, int dim,
                              KgsNeeds *needs);

void kgs_set_middle_kick(const KgsEntry *at, const KgsMiddleKick *middle,
                         const KgsFilonSymbols *symbols, int node);

/* Collective. Receives ρ̂, kicks, drifts û, and sends ψ. */
void kgs_take_middle_kick(const KgsStep *step, const KgsMiddleKick *middle, KgsKick kick);
