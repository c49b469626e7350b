/* What the numbers of a dataset stand for, by netCDF's conventions: packing and missing values. */
#pragma once

#include <stdbool.h>

enum { KGS_MOST_MARKS = 8 };

typedef struct {
  double scale, offset;         /* a value is scale · stored + offset */
  double wrap;                  /* added to a negative integer that is meant to be unsigned */
  double precision;             /* the relative rounding of the stored type */
  double marks[KGS_MOST_MARKS]; /* stored numbers that stand for no value */
  int mark_count;
} KgsCoding;

static inline bool kgs_is_missing(const KgsCoding *coding, double stored) {
  for (int m = 0; m < coding->mark_count; m++)
    if (stored == coding->marks[m]) return true;
  return false;
}

static inline double kgs_unpack(const KgsCoding *coding, double stored) {
  if (stored < 0) stored += coding->wrap;
  return coding->offset == 0 ? coding->scale * stored : coding->scale * stored + coding->offset;
}
