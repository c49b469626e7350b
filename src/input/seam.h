/* Tells from the values whether an axis ends with its first point again, as after linspace. */
#pragma once

#include "spectral/layout.h"

/* The evidence so far for each axis. Start from {0}. */
typedef struct {
  bool for_repeat[3], against[3];
} KgsSeams;

/* Collective. Adds the evidence of one field, of which `values` is this rank's slab. */
void kgs_inspect_seams(MPI_Comm comm, const KgsLayout *layout, const double *values,
                       KgsSeams *seams);

void kgs_warn_of_repeat(MPI_Comm comm, const char *path, const char *axis);
