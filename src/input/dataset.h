/* What one dataset of a user's file says of itself. Nothing here is collective. */
#pragma once

#include "formats/h5.h"
#include "input/coding.h"

typedef struct {
  int rank; /* negative for what is no dataset */
  hsize_t sizes[H5S_MAX_RANK];
  bool is_real;
  const char *const *members; /* the names of the two parts, if it is complex */
  bool is_axis;               /* it is a dimension of other datasets */
  bool is_unwritten;          /* a netCDF variable that was defined and no more */
  KgsLabel missing_filter;
  KgsCoding coding;
} KgsDataset;

KgsDataset kgs_look_at(hid_t file, const char *name);

/* Reads an attribute of at most `most` numbers. Gives their count, or 0. */
int kgs_attribute_numbers(hid_t object, const char *name, double *values, int most);

/* The start of a text attribute, or "". */
KgsLabel kgs_attribute_text(hid_t object, const char *name);
