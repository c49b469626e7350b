/* Numbers parted by commas. A refusal does not say whose text it is. */
#pragma once

#include "formulas/expression.h"

/* Up to three constant expressions: 1,2 or (1, 2) or [1, 2] or 64x64. The rest become 0. */
KgsStatus kgs_parse_numbers(const char *text, const KgsConstants *constants, double numbers[3],
                            int *count);

/* One number for each of `dim` axes, or a lone 0 for all. */
KgsStatus kgs_parse_vector(const char *text, int dim, const KgsConstants *constants,
                           double vector[3]);

/* Rounds away round-off, and refuses what is not a whole number that a double holds exactly. */
KgsStatus kgs_make_whole(double *x);
