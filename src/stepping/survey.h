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

/* The shape of one field's spectrum. That of u counts Rρ too, which it is about to follow. */
typedef struct {
  double l2, h1;    /* its norms */
  double roughness; /* ‖f‖₂²/‖f‖₁² */
  double tail;      /* the share of the H¹ norm beyond a third of the largest |k| */
  double pace;      /* the mean, weighted by |f̂|² */
  double h1_pace;   /* the root mean square, weighted by (1 + K)|f̂|², */
  double speed;     /* and likewise that of the group velocity */
} KgsShape;

/* Bands of K, from the largest down: eight to the octave. */
enum { KGS_BANDS = 320 };

/* The squared H¹ norms of the terms that the filter may hide, in one band. Each term is divided by
 * max(1, D · its frequency), since its effect adds up over the run's length D only at resonance. */
typedef struct {
  double source; /* Aρ in the equation of u, at the frequency |T − Ω| */
  double wave;   /* ψ_rms u in that of ψ, likewise */
  double instant; /* ψ_rms βρ, or ψ_rms (R − β)ρ where z does not evolve, at the frequency T */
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

/* Collective. For each field, the share of its H¹ norm in modes that turn fast against the step in
 * use: a mode counts with min(1, τ · pace/3π)⁶. It takes no transform, and its growth is a sign
 * that the error of a step has grown. */
void kgs_exposures(KgsStepper *stepper, double exposures[KGS_EVOLVING]);
