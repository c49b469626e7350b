/* The sum of solitary waves that -init_waves asks for. A wave has α > 0, a frequency λ > 0 and a
 * velocity v, which is 0 unless s = 1, and it ignores the potential. With ξ = x − x₀ − vt taken to
 * the nearest periodic image, and q = v/(2α):
 *
 *     ψ = φ(ξ) exp( i(q·ξ + (λ + α|q|²)t + phase) )        z = Z(ξ)        z_t = −v·∇Z
 *     Ẑ = R F(φ²) / (1 − (v·k)²/Ω²)                        (λ + T) φ̂ = F((Z − βφ²)φ) */
#pragma once

#include "initial/datum.h"

/* What can be said of a wave without computing it, roughly. */
typedef struct {
  double frequency;  /* 0 if no stable wave has a mass like the one asked for */
  double width;      /* of a Gaussian φ to start from */
  double decay;      /* φ falls off like exp(−decay |ξ|), */
  double smoothness; /* and φ̂ like exp(−smoothness |k|) */
} KgsEstimate;

typedef struct {
  KgsLabel label;         /* its entry in the list, for messages */
  double frequency, mass; /* one is given; the other is 0 until the wave is computed */
  double at[3], velocity[3], phase;
  KgsEstimate estimate;

  /* How good it is: */
  double residual; /* of the equation for φ, relative to its right side */
  double edge;     /* the share of its height that is left half a box away */
  double tail;     /* the share of ψ's norm in the top third of the modes, or beyond */
  double overlap; /* ∫φφ′/√(MM′) with its neighbour; where too small to matter, a bound on that */
  int neighbour; /* the earlier wave that it overlaps most */
} KgsWave;

/* Start from {0}, and free `of`, even after a refusal. */
typedef struct {
  int count;
  KgsWave *of;
  bool told_of_grid;
} KgsWaves;

/* Reads the list, and refuses a wave that cannot exist. */
KgsStatus kgs_waves_read(const char *text, const KgsDatumContext *context, KgsWaves *waves);

/* Collective. Computes the waves, and makes the four fields their sum. It spoils the state, and
 * needs no further memory. Warns if the box or the grid is too small, or if two overlap. */
KgsStatus kgs_waves_fill(KgsWaves *waves, KgsSpace *space, const KgsModel *model);

/* Those warnings from estimates, for a run that is only planned. */
void kgs_waves_foresee(MPI_Comm comm, KgsWaves *waves, const KgsDatumContext *context);

/* A line of the summary for each: its frequency, mass and residual, as far as they are known. */
void kgs_print_waves(MPI_Comm comm, const KgsWaves *waves);
