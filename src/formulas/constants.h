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

/* The caller has checked that it is new, and fits. */
void kgs_add_constant(KgsConstants *constants, const char *name, double value);

/* A copy with c, as formulas and the values in lists may use them. */
KgsConstants kgs_constants_with_c(const KgsConstants *constants, double c);

/* By its name in any case. NULL if there is none. */
const KgsConstant *kgs_constant(const KgsConstants *constants, const char *name);
