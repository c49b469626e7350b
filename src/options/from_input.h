#pragma once

#include "options/database.h"

/* Collective. Inspects the parsed -init_file, takes its time as the start, and gives its grid, box
 * and system as defaults. Warns of its damping and layers, which are not taken. */
KgsStatus kgs_take_from_input(KgsOptionDatabase *options, KgsParsedOptions *parsed);
