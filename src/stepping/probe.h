/* Measures the error of a step, in the norm ‖u‖₁ + ‖ψ‖₁ and relative to the state. All of it is
 * collective, and gives the same bits on every rank. */
#pragma once

#include "schemes/stepper.h"

/* The shape of the state's spectrum. */
typedef struct {
  double norm, l2_norm;
  double mean_K;    /* ‖∇f‖²/‖f‖², over both fields */
  double roughness; /* ‖f‖₂²/‖f‖₁² likewise */
  double tail;      /* the share of the norm beyond a third of the largest |k| */
} KgsShape;

/* A state to measure from, and to return to. */
typedef struct {
  KgsStepper *stepper;
  double *copy;
  KgsShape shape;
} KgsProbe;

/* Local. The doubles that the copy takes. */
static inline int64_t kgs_probe_size(const KgsLayout *layout) {
  return KGS_WORK * kgs_state_size(layout);
}

/* Settles the state, and keeps it in `copy`. */
KgsProbe kgs_probe(KgsStepper *stepper, double *copy);

/* The error of the method per unit of time, less round-off. It goes back by τ in `parts` steps and
 * forward in one, which a reversible scheme would end at the start but for that step's error. So
 * one copy of the state is enough. Leaves the state as it was, and the method in use. */
double kgs_error_rate(const KgsProbe *probe, KgsMethod method, int parts);

/* Local. The relative error of a step below which a probe sees only round-off. */
double kgs_least_distance(const KgsProbe *probe);
