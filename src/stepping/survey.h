/* What the state says about a step without one being taken. A trial compares a step with its
 * halves, so it cannot see what both get wrong alike; these measures cover that. With T = |α|Kˢ, a
 * mode turns against the others at the *pace* T + min(ω, T), or 2T where z does not evolve.
 *
 * Norms are means over the box. Collective functions give the same bits on every rank. */
#pragma once

#include "schemes/stepper.h"

/* The fields that evolve, as the state orders them. */
enum { KGS_OF_PSI, KGS_OF_U, KGS_EVOLVING };

static inline int kgs_evolving(const KgsModel *model) { return kgs_state_arrays(model) / 2; }
static inline KgsComplexSpectrum kgs_spectrum_of(int f) { return (KgsComplexSpectrum){2 * f}; }

KGS_INLINE double kgs_pace(bool evolves, double T, double omega) {
  return fabs(T) + (evolves && omega < fabs(T) ? omega : fabs(T));
}

/* The shape of one field's spectrum. That of u counts Rρ too, which it is about to follow. */
typedef struct {
  double l2, h1;    /* its norms */
  double roughness; /* ‖f‖₂²/‖f‖₁² */
  double tail;      /* the share of the H¹ norm beyond a third of the largest |k| */
  double pace;      /* the mean, weighted by |f̂|² */
  double h1_pace;   /* the root mean square, weighted by (1 + K)|f̂|², */
  double speed;     /* and likewise that of the group velocity */
} KgsShape;

/* Bands of K are counted from the grid's largest down, eight to the octave. The exponent of a
 * positive double and the first three bits of its fraction give those, nearly enough. */
enum { KGS_BANDS = 320, KGS_BAND_SHIFT = 49 };

typedef union {
  double K;
  int64_t bits;
} KgsBandBits;

static inline int64_t kgs_top_band(const KgsSpace *space) {
  return (KgsBandBits){fmax(kgs_largest_K(&space->layout.grid), 1e-200)}.bits >> KGS_BAND_SHIFT;
}

KGS_INLINE int64_t kgs_band_of(int64_t top, double K) {
  return kgs_max(0, top - ((KgsBandBits){K}.bits >> KGS_BAND_SHIFT));
}

static inline double kgs_top_of_band(int64_t top, int band) {
  return (KgsBandBits){.bits = (top - band + 1) << KGS_BAND_SHIFT}.K;
}

/* The squared H¹ norms of the terms that the filter may hide, in one band. A wave of the one field
 * drives the other off resonance, which leaves an offset that does not grow. It counts five times
 * in a run of length D, so such a term is divided by max(1, |T − Ω| D/5). But a wave of ψ also acts
 * on itself through ρ, and that always adds up. */
typedef struct {
  double source;   /* Aρ in the equation of u, so divided */
  double wave;     /* ψ_rms u in that of ψ, likewise */
  double response; /* max |ψ| times the z with which Aρ answers at the frequency T */
  double instant;  /* max |ψ| βρ, or max |ψ| (R − β)ρ where z does not evolve */
} KgsBand;

typedef struct {
  KgsShape of[KGS_EVOLVING];
  double growth; /* Γ, about the fastest that any seed can grow on this ρ */
  double Omega;  /* Ω̄, the root mean square of Ω, weighted by |û|² + |Rρ̂|² */
  const KgsBand *bands;
} KgsSurvey;

/* Collective. The state is settled, and `room` holds KGS_BANDS for each thread. */
KgsSurvey kgs_survey(const KgsStep *step, double run_length, KgsBand *room);

/* Local. For each field, the H¹ error per unit of time from the modes that even the halves of a
 * step of this method leave out of the interaction. */
void kgs_hidden_rates(const KgsSurvey *survey, const KgsStep *step, KgsMethod method,
                      double rates[KGS_EVOLVING]);
