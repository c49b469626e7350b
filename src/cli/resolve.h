/* From choices to settings that are complete and make sense together. */
#pragma once

#include "cli/choices.h"

/* Adds the table's defaults to the choices and parses them, with lists spread over the axes. */
KgsStatus kgs_parse_with_defaults(KgsChoices *choices, KgsValues *values);

/* Completes values->settings, whose t_start and input are set, and refuses what does not fit
 * together. `starting` tells whether the initial state will be needed. */
KgsStatus kgs_resolve(const KgsChoices *choices, KgsValues *values, bool starting);
