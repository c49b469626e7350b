#pragma once

#include "options/database.h"

/* Collective. Inspects the parsed -init_file, takes its time as the start, and gives its grid, box,
 * c and dispersion as defaults. */
KgsStatus kgs_take_from_input(KgsOptionDatabase *options, KgsParsedOptions *parsed);
