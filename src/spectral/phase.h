#pragma once

#include "spectral/sweep.h"

/* product = f · e^{iΘ}, with a vectorised sine and cosine. `product` may be `f`, or hold Θ. */
void kgs_turn(KgsChunk *chunk, KgsComplexes f, const double *theta, KgsComplexes product);
