/* The user's cache of measured plans, private to src/spectral. */
#pragma once

#include "spectral/space.h"

/* The cached wisdom for a space of this shape, which the caller frees, or NULL. */
char *kgs_wisdom_load(const KgsSpace *space);
