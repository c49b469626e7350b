#include "reduced/view.h"

#include "formulas/keys.h"
#include "reduced/place.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

const char *const kgs_quantity_names[] = {"z",       "z_t",     "psi_re",  "psi_im",
                                          "psi_abs", "psi_arg", "density", NULL};

static const char *const precisions[] = {"double", "single", NULL};

static KgsStatus take_name(const KgsListEntry *entry, KgsView *view) {
  if (entry->name[0] == '.' || strchr(entry->name, '/'))
    return kgs_refuse_entry(entry, NULL,
                            "the name is that of a folder, so it cannot hold a / or start with a "
                            "dot");
  if (entry->name[0])
    snprintf(view->name, sizeof view->name, "%s", entry->name);
  else
    snprintf(view->name, sizeof view->name, "view_%d", entry->index + 1);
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

KgsStatus kgs_view_read(const KgsListEntry *entry, const KgsGrid *grid, KgsView *view) {
  *view = (KgsView){.stride = 1};
  double x[3];
  unsigned fields = (1U << KGS_OF_ABS) - 1;
  int single = true;
  KgsKey keys[] = {{"x1", .number = &x[0]},
                   {"x2", .number = &x[1]},
                   {"x3", .number = &x[2]},
                   {"stride", .count = &view->stride},
                   {"fields", .set = &fields, .choices = kgs_quantity_names},
                   {"precision", .choice = &single, .choices = precisions},
                   {"every", .positive = &view->every}};
  KGS_TRY(take_name(entry, view));
  KGS_TRY(kgs_read_keys(entry, keys, KGS_COUNT(keys)));
  for (int axis = 0; axis < 3; axis++) KGS_TRY(take_axis(entry, &keys[axis], grid, axis, view));
  if (view->held[0] + view->held[1] + view->held[2] == grid->dim)
    return kgs_refuse_entry(entry, NULL, "it holds every axis; for one point, use -probes");
  for (KgsQuantity q = 0; q < KGS_QUANTITIES; q++)
    if (fields >> q & 1) view->field[view->fields++] = q;
  view->single = single;
  return KGS_OK;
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
                  kgs_show_fields(view).text, precisions[view->single]);
}
