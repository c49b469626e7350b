/* An option's value, from text and back. PETSc's own readers are not used, because they pass
 * overflow, NaN and lists that are cut short in silence. */
#pragma once

#include "options/table.h"

/* `text` is "" for an option that was given without a value. A refusal does not name the option. */
KgsStatus kgs_parse_value(const KgsOption *option, const char *text, KgsParsedOptions *parsed);

/* Appends the value so that it reads back exactly. Equal values give equal text. */
void kgs_append_value(KgsText *text, const KgsOption *option, const KgsParsedOptions *parsed);

void kgs_parsed_clear(KgsParsedOptions *parsed);
