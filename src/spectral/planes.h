/* The real transforms of the planes in a stage, private to src/spectral. */
#pragma once

#include "spectral/space.h"

/* The half spectra of `count` planes: layout.columns complex numbers each, `stride` doubles apart.
 */
typedef struct {
  double *first;
  int64_t count, stride;
} KgsHalves;

/* Fills space->twiddles. */
void kgs_tabulate_twiddles(KgsSpace *space);

/* The forward transform divides by the number of points of the whole grid, and spoils `values`. */
void kgs_planes_forward(const KgsSpace *space, double *values, KgsHalves halves);
void kgs_planes_backward(const KgsSpace *space, KgsHalves halves, double *values);
