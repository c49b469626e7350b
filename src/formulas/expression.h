/* Arithmetic as people type it, evaluated by muParser. */
#pragma once

#include "formulas/constants.h"
#include "spectral/grid.h"

enum { KGS_LONGEST_EXPRESSION = 4000 };

/* A point of the state: all that a formula can see. */
typedef struct {
  double x[3], t;
  int64_t index; /* in the whole grid, with x1 fastest; noise(SEED) depends on it alone */
  double z, z_t;
  double complex psi;
  double potential;
} KgsSite;

/* The slab's point i at time t, with the state left at zero. */
KgsSite kgs_site(const KgsGrid *grid, const KgsSlab *slab, int64_t i, double t);

/* One thread at a time may use it. */
typedef struct KgsExpression KgsExpression;

/* An expression in pi, the constants, the first `dim` of x, y, z (or x1, x2, x3), r, t, noise(SEED)
 * and the state: z_field, z_t, psi_re, psi_im, psi_abs, psi_arg, density. With dim = 0 it has the
 * first two only. A refusal points at the place; the caller adds whose text it is. */
KgsStatus kgs_expression_create(const char *text, int dim, const KgsConstants *constants,
                                KgsExpression **expression);

/* The same, with the name `potential` too. */
KgsStatus kgs_integrand_create(const char *text, int dim, const KgsConstants *constants,
                               KgsExpression **expression);
void kgs_expression_destroy(KgsExpression *expression);

/* May be infinite or NaN. */
double kgs_evaluate(KgsExpression *expression, const KgsSite *site);

/* Whether it reads the site's z, z_t or psi, and whether its potential. */
bool kgs_uses_state(const KgsExpression *expression);
bool kgs_uses_potential(const KgsExpression *expression);

/* The value of a constant expression, which must be finite. */
KgsStatus kgs_evaluate_constant(const char *text, const KgsConstants *constants, double *value);
