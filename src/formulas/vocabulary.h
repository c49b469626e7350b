/* The names that an expression may use, private to src/formulas. */
#pragma once

#include "formulas/expression.h"

#include <muParserDLL.h>

/* x, y, z, r, t, and then those of the state. */
enum { KGS_FIRST_OF_STATE = 5, KGS_VARIABLES = 12 };

/* Gives the parser its names. It will read the variables from `values`. */
void kgs_teach(muParserHandle_t parser, int dim, const KgsConstants *constants,
               double values[KGS_VARIABLES]);

/* Sets the variables whose bit is in `used`, and the place of this thread's noise. */
void kgs_visit(const KgsSite *site, unsigned used, double values[KGS_VARIABLES]);

/* Whether some formula has this name without -define. */
bool kgs_is_reserved(const char *name);

/* Why the name cannot stand where it does. The caller frees it. */
char *kgs_explain_name(const char *name, int dim, const KgsConstants *constants);
