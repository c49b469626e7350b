/* A potential that names t can bring a pulse or a jump that no state foretells, and that falls
 * between the kicks of a step and of its halves. So it is sampled ahead, at 65 536 times in a run
 * and at least 32 in a step, and compared with its Chebyshev interpolant on the step. A part
 * that does not separate is seen at some points only, each at some of those times. Local, and the
 * same on every rank. */
#pragma once

#include "model/potential.h"

typedef struct {
  double reach; /* the longest step, up to the one asked about, within which V holds no surprise */
  double bend;  /* the size of the interpolant's terms of degree 3 and above, on that step */
  bool jumps;   /* V jumps within it, but it is so short that this hardly adds to the run's error */
  bool diverges; /* that jump is to a value that is not finite */
} KgsOutlook;

/* Whether one jump may add this error. */
static inline bool kgs_is_negligible(double error, double tolerance, double run_length) {
  return error <= 1e-3 * tolerance * run_length;
}

/* V may be NULL. */
KgsOutlook kgs_look_out(KgsPotential *V, double t, double tau, double tolerance, double run_length);
