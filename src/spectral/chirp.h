/* The symbol a e^{ib|k|²} is a factor for the mode's column times one for its row, so it takes next
 * to no memory, and no time to tabulate. Like every symbol it is 0 where dealiasing cuts. */
#pragma once

#include "spectral/sweep.h"

/* The doubles that one takes. */
int64_t kgs_chirp_size(const KgsLayout *layout);

/* Local. */
void kgs_set_chirp(KgsSpace *space, KgsChirp chirp, double a, double b);

/* For kernels: to = chirp · from, where the two may be the same. */
void kgs_multiply_by_chirp(KgsChunk *chunk, KgsChirp chirp, KgsComplexes from, KgsComplexes to);
