#include "reduced/view_entry.h"

#include "formulas/keys.h"
#include "reduced/place.h"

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
