/* A view: some fields on a slice, a line or a thinned volume. It says what an HDF5 file of the
 * state holds, and a snapshot is the view of everything. None of this is collective. */
#pragma once

#include "base/files.h"
#include "formulas/entries.h"
#include "model/state.h"

/* What a view can hold: the four fields, in their order, and three functions of ψ. */
typedef enum { KGS_OF_ABS = KGS_FIELDS, KGS_OF_ARG, KGS_OF_DENSITY, KGS_QUANTITIES } KgsQuantity;

/* Both end with NULL. */
extern const char *const kgs_quantity_names[KGS_QUANTITIES + 1];
extern const char *const kgs_precision_names[3];

/* Along each axis it takes the points first + j·stride, for j below `points`. */
typedef struct {
  bool held[3]; /* at one point, so that its files lack the axis */
  int64_t first[3], points[3], stride;
  int fields;
  KgsQuantity field[KGS_QUANTITIES];
  bool single; /* indexes kgs_precision_names */
} KgsView;

KgsView kgs_whole_view(const KgsGrid *grid);

/* Lists the grid's axes that the view does not hold, x1 first, and returns how many they are. */
int kgs_kept_axes(const KgsView *view, const KgsGrid *grid, int axes[3]);

/* Of one field. */
int64_t kgs_view_bytes(const KgsView *view);

/* "z,density" */
KgsLabel kgs_show_fields(const KgsView *view);

/* As an entry of -views would give it. Equal views have the same text, and others do not. */
KgsPath kgs_view_definition(const KgsView *view, const KgsGrid *grid);

static inline double kgs_view_coordinate(const KgsView *view, const KgsGrid *grid, int axis,
                                         int64_t j) {
  return kgs_coordinate(grid, axis, view->first[axis] + j * view->stride);
}

/* The index of the point nearest to x on an axis, where the box's end is its start again. Refuses
 * a position outside the box, without saying whose it is. */
KgsStatus kgs_nearest_point(const KgsGrid *grid, int axis, double x, int64_t *index);

/* From an entry of -views. Sets *every to 0 if it has no period. */
KgsStatus kgs_view_read(const KgsListEntry *entry, const KgsGrid *grid, KgsView *view,
                        double *every);

/* The inverse of kgs_view_definition. */
KgsStatus kgs_view_from_definition(const char *definition, const KgsGrid *grid, KgsView *view);
