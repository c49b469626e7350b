#pragma once

#include "cli/choices.h"
#include "run/claim.h"

/* Collective. For -resume: adds the options of the claim's checkpoint, or else of the folder's
 * run.opts, under the user's choices. Refuses choices that would make it another run. */
KgsStatus kgs_inherit_options(KgsChoices *choices, KgsClaim *claim, const char *folder);
