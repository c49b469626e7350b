/* One rank's slab of one field, from the file's order and numbers into the grid's. Local. */
#pragma once

#include "input/input.h"

/* Whether the slab must pass through a buffer of its own size. */
bool kgs_needs_reordering(const KgsInput *input, const KgsSource *source);

/* `layout` is of the file's grid. Refuses a value that is missing or not finite. */
KgsStatus kgs_read_source(const char *path, const KgsInput *input, const KgsSource *source,
                          const KgsLayout *layout, double *values);
