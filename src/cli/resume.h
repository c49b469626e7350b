#pragma once

#include "options/database.h"
#include "run/claim.h"

/* Collective. For -resume: adds the options of the claim's checkpoint, or else of the folder's
 * run.opts, under the user's options. Refuses any that would make it another run. */
KgsStatus kgs_inherit_options(KgsOptionDatabase *options, KgsClaim *claim, const char *folder);
