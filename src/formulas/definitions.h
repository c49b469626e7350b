/* The text of -define, such as "a=2; k=a*pi/4". A NULL text defines nothing. */
#pragma once

#include "formulas/constants.h"

/* Each constant may use those before it. */
KgsStatus kgs_define(const char *text, KgsConstants *constants);

/* The definitions of `lower`, each replaced in its place if `higher` has that name, and then the
 * others of `higher`. Malformed text is passed on for kgs_define to refuse. The caller frees it. */
char *kgs_merge_definitions(const char *lower, const char *higher);

/* Whether the name stands in a formula or list as a word of its own. */
bool kgs_mentions(const char *text, const char *name);
