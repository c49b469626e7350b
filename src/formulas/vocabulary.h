/* The names that an expression may use, private to src/formulas. */
#pragma once

#include "formulas/expression.h"

#include <muParserDLL.h>

/* x, y, z, r, t, those of the state, and the potential. Only an integrand has the last, and only if
 * no constant has taken that name. */
enum { KGS_FIRST_OF_STATE = 5, KGS_POTENTIAL = 12, KGS_VARIABLES };

/* Gives the parser those names that the respelled text has. It will read the variables from
 * `values`. Returns a bit for each variable that is used. */
unsigned kgs_teach(muParserHandle_t parser, const char *text, int dim,
                   const KgsConstants *constants, bool integrand, double values[KGS_VARIABLES]);

/* Sets the variables whose bit is in `used`, and the place of this thread's noise. */
void kgs_visit(const KgsSite *site, unsigned used, double values[KGS_VARIABLES]);

/* Whether the `length` bytes at `name` spell a coordinate, r or noise. */
bool kgs_varies_in_space(const char *name, size_t length);

/* Whether some formula has this name without -define. */
bool kgs_is_reserved(const char *name);

/* Why the name cannot stand where it does. The caller frees it. */
char *kgs_explain_name(const char *name, int dim, const KgsConstants *constants);
