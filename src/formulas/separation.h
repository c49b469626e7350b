/* Splits a formula of x and t into Σ f_k(t) V_k(x) and a rest, by its syntax alone. It multiplies
 * out sums, products, quotients and squares, and knows cond ? a : b and the addition theorems of
 * sin, cos and exp. A summand of the whole formula that does not yield to these joins the rest. */
#pragma once

#include <stdbool.h>

enum { KGS_MOST_TERMS = 8 };

/* Each part is the text of a formula, or NULL for 1. */
typedef struct {
  char *of_t, *of_x;
} KgsTerm;

typedef struct {
  int count;
  KgsTerm terms[KGS_MOST_TERMS]; /* a constant counts as a function of t */
  char *rest;                    /* NULL for 0 */
  bool names_t, names_x;
} KgsSeparation;

/* kgs_expression_create has accepted the formula, which does not use the state. */
KgsSeparation kgs_separate(const char *formula);
void kgs_separation_clear(KgsSeparation *separation);
