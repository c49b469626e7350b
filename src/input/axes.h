/* Which index of a dataset runs along which axis of the grid. Nothing here is collective. */
#pragma once

#include "input/names.h"

typedef struct {
  const char *dataset;
  int count;
  KgsFileAxis of[3]; /* x1 first */
} KgsFileAxes;

/* Orders the axes by their names, or else from the last index to the first. Axes of one point are
 * dropped, except that a snapshot keeps those of its grid. */
KgsStatus kgs_find_axes(hid_t file, const char *dataset, bool is_snapshot, KgsFileAxes *axes);

bool kgs_has_names(const KgsFileAxes *axes);

/* Puts the axes in the order of another field's, or refuses if that cannot be done for sure. */
KgsStatus kgs_align_axes(KgsFileAxes *axes, const KgsFileAxes *model, bool model_descends);
