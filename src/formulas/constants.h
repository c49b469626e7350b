/* Named numbers: those of -define, and c. A plain value, which is copied and never freed. */
#pragma once

#include "base/status.h"

enum { KGS_MOST_CONSTANTS = 100, KGS_LONGEST_CONSTANT = 31 };

typedef struct {
  char name[KGS_LONGEST_CONSTANT + 1]; /* in lower case */
  double value;
} KgsConstant;

/* Start from {0}. Wherever a function takes a pointer to these, NULL means none. */
typedef struct {
  int count;
  KgsConstant of[KGS_MOST_CONSTANTS + 1];
} KgsConstants;

/* A copy with c, as formulas and the values in lists may use them. */
KgsConstants kgs_constants_with_c(const KgsConstants *constants, double c);

/* By its name in any case. NULL if there is none. */
const KgsConstant *kgs_constant(const KgsConstants *constants, const char *name);

/* From the text of -define, such as "a=2; k=a*pi/4", in which each may use those before it. A NULL
 * text defines nothing. */
KgsStatus kgs_define(const char *text, KgsConstants *constants);

/* The definitions of `lower`, each replaced in its place if `higher` has that name, and then the
 * others of `higher`. Malformed text is passed on for kgs_define to refuse. The caller frees it. */
char *kgs_merge_definitions(const char *lower, const char *higher);

/* Whether the name stands in a formula or list as a word of its own. */
bool kgs_mentions(const char *text, const char *name);
