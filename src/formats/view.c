#include "formats/view.h"

#include <inttypes.h>

const char *const kgs_quantity_names[] = {"z",       "z_t",     "psi_re",  "psi_im",
                                          "psi_abs", "psi_arg", "density", NULL};
const char *const kgs_precision_names[] = {"double", "single", NULL};

KgsView kgs_whole_view(const KgsGrid *grid) {
  KgsView view = {.points = {grid->points[0], grid->points[1], grid->points[2]}, .stride = 1};
  for (; view.fields < KGS_FIELDS; view.fields++) view.field[view.fields] = view.fields;
  return view;
}

int kgs_kept_axes(const KgsView *view, const KgsGrid *grid, int axes[3]) {
  int count = 0;
  for (int axis = 0; axis < grid->dim; axis++)
    if (!view->held[axis]) axes[count++] = axis;
  return count;
}

int64_t kgs_view_bytes(const KgsView *view) {
  return view->points[0] * view->points[1] * view->points[2] * (view->single ? 4 : 8);
}

KgsLabel kgs_show_fields(const KgsView *view) {
  KgsLabel list = {""};
  for (int f = 0; f < view->fields; f++)
    list = kgs_label("%s%s%s", list.text, f ? "," : "", kgs_quantity_names[view->field[f]]);
  return list;
}

KgsPath kgs_view_definition(const KgsView *view, const KgsGrid *grid) {
  KgsLabel held = {""};
  for (int axis = 0; axis < grid->dim; axis++)
    if (view->held[axis])
      held = kgs_label("%sx%d=%s ", held.text, axis + 1,
                       kgs_show_number(kgs_view_coordinate(view, grid, axis, 0)).text);
  return kgs_path("%sstride=%" PRId64 " fields=%s precision=%s", held.text, view->stride,
                  kgs_show_fields(view).text, kgs_precision_names[view->single]);
}
