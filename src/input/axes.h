/* The names of a dataset's axes, in the ways that netCDF and h5py give them, and from those which
 * index runs along which axis of the grid. Nothing here is collective. */
#pragma once

#include "input/dataset.h"

/* What a name means, besides 0, 1 and 2 for x1, x2 and x3. */
enum { KGS_TIME_AXIS = 3, KGS_OTHER_AXIS, KGS_UNNAMED_AXIS };

typedef struct {
  KgsLabel name;
  int meaning;
  KgsLabel scale;       /* the path of the dataset that may hold its coordinates, or "", */
  const char *scale_of; /* in the file that holds this field, which a link may lead to */
  int index;            /* among the dataset's axes */
  int64_t points;
} KgsFileAxis;

typedef struct {
  const char *dataset;
  int count;
  KgsFileAxis of[3]; /* x1 first */
} KgsFileAxes;

/* Orders the axes by their names, or else from the last index to the first. Axes of one point are
 * dropped, except that a snapshot keeps those of its grid. */
KgsStatus kgs_find_axes(hid_t file, const char *dataset, bool is_snapshot, KgsFileAxes *axes);

bool kgs_has_names(const KgsFileAxes *axes);

/* Gives an axis without a scale that of another field's axis of the same name. */
void kgs_borrow_scales(KgsFileAxes *axes, const KgsFileAxes *other);

/* Puts the axes in the order of another field's, or refuses if that cannot be done for sure. */
KgsStatus kgs_align_axes(KgsFileAxes *axes, const KgsFileAxes *model, bool model_descends);
