#include "formats/view.h"

#include "formulas/keys.h"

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

KgsStatus kgs_nearest_point(const KgsGrid *grid, int axis, double x, int64_t *index) {
  double start = grid->origin[axis], length = grid->length[axis], share = (x - start) / length;
  if (!(share >= -1e-5 && share <= 1 + 1e-5)) // the slack is for an end typed as it is printed
    return KGS_REFUSE("%g lies outside the box, where x%d goes from %g to %g", x, axis + 1, start,
                      start + length);
  *index = llround(fmin(fmax(share, 0), 1) * (double)grid->points[axis]) % grid->points[axis];
  return KGS_OK;
}

static KgsStatus take_axis(const KgsListEntry *entry, const KgsKey *key, const KgsGrid *grid,
                           int axis, KgsView *view) {
  view->held[axis] = key->given;
  view->points[axis] = key->given ? 1 : kgs_ceil_div(grid->points[axis], view->stride);
  if (!key->given) return KGS_OK;
  if (axis >= grid->dim)
    return kgs_refuse_entry(entry, key->name, "a %dD grid has no such axis", grid->dim);
  if (kgs_nearest_point(grid, axis, *key->number, &view->first[axis]) == KGS_OK) return KGS_OK;
  return kgs_refuse_entry(entry, key->name, "%s", kgs_error_message());
}

KgsStatus kgs_view_read(const KgsListEntry *entry, const KgsGrid *grid, KgsView *view,
                        double *every) {
  *view = (KgsView){.stride = 1};
  *every = 0;
  double x[3];
  unsigned fields = (1U << KGS_OF_ABS) - 1;
  int single = true;
  KgsKey keys[] = {{"x1", .number = &x[0]},
                   {"x2", .number = &x[1]},
                   {"x3", .number = &x[2]},
                   {"stride", .count = &view->stride},
                   {"fields", .set = &fields, .choices = kgs_quantity_names},
                   {"precision", .choice = &single, .choices = kgs_precision_names},
                   {"every", .positive = every}};
  KGS_TRY(kgs_read_keys(entry, keys, KGS_COUNT(keys)));
  for (int axis = 0; axis < 3; axis++) KGS_TRY(take_axis(entry, &keys[axis], grid, axis, view));
  if (view->held[0] + view->held[1] + view->held[2] == grid->dim)
    return kgs_refuse_entry(entry, NULL, "it holds every axis; for one point, use -probes");
  for (KgsQuantity q = 0; q < KGS_QUANTITIES; q++)
    if (fields >> q & 1) view->field[view->fields++] = q;
  view->single = single;
  return KGS_OK;
}

KgsStatus kgs_view_from_definition(const char *definition, const KgsGrid *grid, KgsView *view) {
  KgsEntries list = {.option = "-views", .text = definition, .dim = grid->dim};
  KgsListEntry entry = {0};
  double every;
  KGS_TRY(kgs_check_entries(&list));
  if (!kgs_next_entry(&list, &entry)) return KGS_REFUSE("a view has no definition");
  return kgs_view_read(&entry, grid, view, &every);
}
