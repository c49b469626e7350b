/* The name of a dataset's axis, in the ways that netCDF and h5py give one. Not collective. */
#pragma once

#include "input/dataset.h"

/* What a name means, besides 0, 1 and 2 for x1, x2 and x3. */
enum { KGS_TIME_AXIS = 3, KGS_OTHER_AXIS, KGS_UNNAMED_AXIS };

typedef struct {
  KgsLabel name;
  int meaning;
  KgsLabel scale; /* the path of the dataset that may hold its coordinates, or "" */
  int index;      /* among the dataset's axes */
  int64_t points;
} KgsFileAxis;

KgsFileAxis kgs_name_axis(hid_t file, const char *dataset, int index, int64_t points);
