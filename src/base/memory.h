/* Allocation. Release everything with free(). */
#pragma once

#include "base/status.h"

#include <stdlib.h>

/* Zeroed doubles, aligned for any vector unit: for whatever grows with the grid. Local, so agree
 * on the status. */
KgsStatus kgs_alloc_doubles(int64_t count, double **array);

/* realloc for bookkeeping and text. If even these fail, the job is aborted on every rank. */
void *kgs_resize(void *block, size_t bytes) __attribute__((returns_nonnull));
void *kgs_zeroed(size_t bytes) __attribute__((returns_nonnull));
