/* A view: some fields on a slice, a line or a thinned volume. None of this is collective. */
#pragma once

#include "base/files.h"
#include "formulas/entries.h"
#include "model/state.h"

/* What a view can hold: the four fields, in their order, and three functions of ψ. */
typedef enum { KGS_OF_ABS = KGS_FIELDS, KGS_OF_ARG, KGS_OF_DENSITY, KGS_QUANTITIES } KgsQuantity;
extern const char *const kgs_quantity_names[KGS_QUANTITIES + 1];

/* Along each axis it takes the points first + j·stride, for j below `points`. */
typedef struct {
  char name[KGS_LONGEST_NAME + 1];
  bool held[3]; /* at one point, so that its frames lack the axis */
  int64_t first[3], points[3], stride;
  int fields;
  KgsQuantity field[KGS_QUANTITIES];
  bool single;
  double every; /* 0: a hundredth of the run */
} KgsView;

/* From an entry of -views. One without a name is called view_N, after its place in the list. */
KgsStatus kgs_view_read(const KgsListEntry *entry, const KgsGrid *grid, KgsView *view);

/* "z,density" */
KgsLabel kgs_show_fields(const KgsView *view);

/* All that decides what a frame holds, as an entry of -views. Frames that differ in it cannot be
 * part of one film. */
KgsPath kgs_view_definition(const KgsView *view, const KgsGrid *grid);

static inline double kgs_view_coordinate(const KgsView *view, const KgsGrid *grid, int axis,
                                         int64_t j) {
  return kgs_coordinate(grid, axis, view->first[axis] + j * view->stride);
}
