/* From the options as given to settings that are complete and make sense together. */
#pragma once

#include "options/database.h"

/* Adds the table's defaults to the options and parses them, with lists spread over the axes. */
KgsStatus kgs_parse_with_defaults(KgsOptionDatabase *options, KgsParsedOptions *parsed);

/* Completes parsed->settings, whose t_start and input are set, and refuses what does not fit
 * together. `starting` tells whether the initial state will be needed. */
KgsStatus kgs_to_settings(const KgsOptionDatabase *options, KgsParsedOptions *parsed,
                          bool starting);

/* The part of that which a solver needs to start: it leaves the stepping and the output unchecked.
 */
KgsStatus kgs_to_solver_settings(const KgsOptionDatabase *options, KgsParsedOptions *parsed,
                                 bool starting);
