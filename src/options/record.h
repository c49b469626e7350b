/* The options in force as text and as attributes, for snapshots, checkpoints and run.opts. */
#pragma once

#include "options/database.h"

/* Sets the three texts and the attributes of parsed->settings. Refuses options too long to be read
 * back. */
KgsStatus kgs_record_options(const KgsOptionDatabase *options, KgsParsedOptions *parsed);
