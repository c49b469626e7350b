/* The potential V(x, t) at the points of a space. Its formula is split into Σ f_k(t) V_k(x) and a
 * rest (formulas/separation.h). Each V_k is a table that is filled once, and only the rest is
 * evaluated at every point again and again. */
#pragma once

#include "formulas/constants.h"
#include "spectral/sweep.h"

/* NULL is V = 0, for every function here. */
typedef struct KgsPotential KgsPotential;

/* Refuses a formula that is malformed or uses the state. Here and below, a NULL formula is V = 0,
 * and the constants include c. */
KgsStatus kgs_potential_check(const char *formula, const KgsConstants *constants, int dim);

/* Collective. Also refuses a V that is not finite on the grid at the time t. Keeps no pointer to
 * the space, and serves any other with the same layout and threads. */
KgsStatus kgs_potential_create(const char *formula, const KgsConstants *constants,
                               const KgsSpace *space, double t, KgsPotential **potential);

/* Collective. Makes the tables for kgs_add_potential_slope, unless they are there. */
KgsStatus kgs_potential_need_slopes(KgsPotential *potential, const KgsSpace *space);

void kgs_potential_destroy(KgsPotential *potential);

/* What the tables take on the layout's rank. */
double kgs_potential_bytes(const char *formula, const KgsConstants *constants,
                           const KgsLayout *layout, bool slopes);

/* If so the energy is not conserved. */
bool kgs_potential_names_t(const KgsPotential *potential);

/* Before a sweep: sets the time for the two kernels below. */
void kgs_potential_at(KgsPotential *potential, double t);

/* Over points: theta += factor V. */
void kgs_add_potential(KgsChunk *chunk, const KgsPotential *potential, double factor,
                       double *theta);

/* Over points: b += factor ∂V/∂x_axis. A trap is not periodic, so with h a quarter of the spacing,
 * ∂V = (8 (V(x + h) − V(x − h)) − (V(x + 2h) − V(x − 2h))) / 12h, which stays bounded at a jump. */
void kgs_add_potential_slope(KgsChunk *chunk, const KgsPotential *potential, int axis,
                             double factor, double *b);

enum { KGS_SKETCH_SIZE = 48 };

/* Numbers in units of V that change when V(·, t) does: f_k(t) max |V_k| for each term, and the rest
 * at 40 points all over the grid. If there is a rest, several sketches together cover a quarter of
 * the points, or 4000. Local, and the same for any rank and rank count. It leaves the time of
 * kgs_potential_at alone. */
int kgs_potential_sketches(const KgsPotential *potential);
void kgs_potential_sketch(KgsPotential *potential, int number, double t,
                          double values[KGS_SKETCH_SIZE]);
