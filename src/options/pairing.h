/* Words as people type them, read as an option and its value: --c 10, -c=10, -c = 10, a pasted
 * dash, -grid 64, 64 and -origin -pi. What could be read in two ways is refused. */
#pragma once

#include "options/table.h"
#include "options/tokens.h"

/* Reads the phrase that starts at word *next, and moves *next past it. `value` gets "" where the
 * option has none. The caller frees it, even after a refusal. */
KgsStatus kgs_read_pair(const KgsTokens *tokens, int *next, const KgsOption **option,
                        KgsText *value);
