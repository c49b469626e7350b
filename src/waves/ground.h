/* The ground state of -init_ground: for α > 0, the real φ of least energy with a given mass. Then
 *
 *     ψ = φ e^{iλt}        z = [R]φ²        z_t = 0        (λ + [T] + V − [R − β]φ²) φ = 0
 *
 * It is found by descent, so the minimum may be a local one. */
#pragma once

#include "model/potential.h"
#include "model/state.h"

typedef struct {
  double mass; /* 0 until one is computed */
  double frequency, energy;
  double residual; /* of the last equation, relative to the size of its terms */
} KgsGround;

/* Local. Refuses a system that has no least energy. */
KgsStatus kgs_ground_check(const KgsModel *model);

/* Collective. Makes the four fields the ground state in V, which is NULL or set to the time. It
 * spoils the state, and needs no further memory. Refuses a state that contracts to the grid, and
 * warns of one that the box cuts off. */
KgsStatus kgs_ground_fill(KgsGround *ground, double mass, KgsSpace *space, const KgsModel *model,
                          const KgsPotential *V);

/* A line of the summary, if there is a ground state. */
void kgs_print_ground(MPI_Comm comm, const KgsGround *ground);
