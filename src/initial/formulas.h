/* The user's formulas for the initial fields. */
#pragma once

#include "initial/datum.h"

/* The first four are the fields of state.h. */
enum { KGS_PSI_ABS = KGS_FIELDS, KGS_PSI_ARG, KGS_FORMULAS };

/* Refuses a formula that does not parse. A text is NULL where none was given. `builder` gets the
 * option of one that uses the state, or NULL. */
KgsStatus kgs_formulas_check(char *const texts[KGS_FORMULAS], const KgsDatumContext *context,
                             const char **builder);

/* Collective. Replaces those parts of the fields that have a formula. Every formula sees the
 * fields as they were, at the time t. Refuses a value that is not finite, and warns about a formula
 * that is not periodic. */
KgsStatus kgs_formulas_apply(char *const texts[KGS_FORMULAS], KgsSpace *space,
                             const KgsDatumContext *context, double t);
