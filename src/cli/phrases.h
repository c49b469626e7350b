/* Words as people type them, read as an option and its value: --c 10, -c=10, -c = 10, a pasted
 * dash, -grid 64, 64 and -origin -pi. What could be read in two ways is refused. */
#pragma once

#include "cli/options.h"
#include "cli/words.h"

/* Reads the phrase that starts at word *next, and moves *next past it. `value` gets "" where the
 * option has none. The caller frees it, even after a refusal. */
KgsStatus kgs_read_phrase(const KgsWords *words, int *next, const KgsOption **option,
                          KgsText *value);
