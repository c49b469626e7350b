/* The FFTW plans of a space, private to src/spectral. A distributed transform is a real transform
 * of each plane, an exchange between the ranks, and a complex transform of each column. */
#pragma once

#include "spectral/space.h"

#include <fftw3-mpi.h>

struct KgsPlans {
  fftw_plan plane_forward, plane_backward;   /* between a stage and fftw_stage */
  fftw_plan column_forward, column_backward; /* likewise */
  fftw_plan to_tiles, to_planes;             /* from an array to the spare; NULL without one */
  char *wisdom;
};

/* Collective. Sets space->plans, even on failure. */
KgsStatus kgs_plans_create(KgsSpace *space);
void kgs_plans_destroy(KgsPlans *plans);
