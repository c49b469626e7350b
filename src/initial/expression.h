/* Arithmetic as people type it, evaluated by muParser. */
#pragma once

#include "base/status.h"

enum { KGS_LONGEST_EXPRESSION = 4000 };

typedef struct KgsExpression KgsExpression;

/* An expression in pi, c and the first `dim` of x, y, z (or x1, x2, x3). With dim = 0 it is a
 * constant, which cannot use c. A refusal points at the place; the caller adds whose text it is. */
KgsStatus kgs_expression_create(const char *text, int dim, double c, KgsExpression **expression);
void kgs_expression_destroy(KgsExpression *expression);

/* May be infinite or NaN. */
double kgs_evaluate(KgsExpression *expression, const double x[3]);

/* The value of a constant expression, which must be finite. */
KgsStatus kgs_evaluate_constant(const char *text, double *value);
