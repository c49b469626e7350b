#include "reduced/frame.h"

#define WORK(NEW, REUSE) REUSE(RealField, SAMPLE, KGS_VIA)
KGS_DECLARE(WORK, KGS_COMMON_END);

/* How many of the view's points on an axis have an index below `end`. */
static int64_t points_before(const KgsView *view, int axis, int64_t end) {
  int64_t reach = kgs_max(end - view->first[axis], 0);
  return kgs_min(kgs_ceil_div(reach, view->stride), view->points[axis]);
}

KgsSlab kgs_view_part(const KgsView *view, const KgsSlab *slab) {
  KgsSlab part = {.size = 1};
  for (int axis = 0; axis < 3; axis++) {
    part.start[axis] = points_before(view, axis, slab->start[axis]);
    part.count[axis] =
        points_before(view, axis, slab->start[axis] + slab->count[axis]) - part.start[axis];
    part.size *= part.count[axis];
  }
  return part.size > 0 ? part : (KgsSlab){0};
}

/* Where a row of the part starts in the slab. */
static int64_t row_start(const KgsView *view, const KgsSlab *part, const KgsSlab *slab,
                         int64_t row) {
  int64_t j[3] = {0, row % part->count[1], row / part->count[1]}, at = 0;
  for (int axis = 2; axis >= 0; axis--)
    at = at * slab->count[axis] + view->first[axis] + (part->start[axis] + j[axis]) * view->stride -
         slab->start[axis];
  return at;
}

static double value_at(const KgsSpace *space, KgsQuantity quantity, int64_t i) {
  if (quantity < KGS_OF_ABS) return kgs_values(space, kgs_field((int)quantity))[i];
  double complex psi = CMPLX(kgs_values(space, kgs_field(KGS_PSI_RE))[i],
                             kgs_values(space, kgs_field(KGS_PSI_IM))[i]);
  if (quantity == KGS_OF_DENSITY) return kgs_abs2(psi);
  return quantity == KGS_OF_ABS ? cabs(psi) : carg(psi);
}

static void copy_row(const KgsView *view, KgsQuantity quantity, const KgsSpace *space,
                     const KgsSlab *part, int64_t row) {
  void *values = kgs_values(space, SAMPLE);
  int64_t from = row_start(view, part, &space->layout.slab, row), to = row * part->count[0];
  for (int64_t j = 0; j < part->count[0]; j++) {
    double value = value_at(space, quantity, from + j * view->stride);
    if (view->single)
      ((float *)values)[to + j] = (float)value;
    else
      ((double *)values)[to + j] = value;
  }
}

const void *kgs_view_values(const KgsView *view, KgsQuantity quantity, const KgsSpace *space) {
  KgsSlab part = kgs_view_part(view, &space->layout.slab);
  KGS_ON_THREADS(space->options.threads, part.count[1] * part.count[2],
                 { copy_row(view, quantity, space, &part, item); });
  return kgs_values(space, SAMPLE);
}

/* A slice or a line up to this size goes through rank 0, which spares the others the file. */
enum { MOST_GATHERED = 8 << 20 };

static bool is_gathered(const KgsView *view, const KgsGrid *grid, int ranks) {
  int axes[3];
  return ranks == 1 ||
         (kgs_kept_axes(view, grid, axes) < 3 && kgs_view_bytes(view) <= MOST_GATHERED);
}

double kgs_frame_memory(const KgsView *view, const KgsGrid *grid, int ranks) {
  return ranks > 1 && is_gathered(view, grid, ranks) ? (double)kgs_view_bytes(view) : 0;
}

typedef struct {
  const KgsView *view;
  const KgsSpace *space;
} Source;

static const void *field_values(const void *source, int field) {
  const Source *s = source;
  return kgs_view_values(s->view, s->view->field[field], s->space);
}

static bool describe(hid_t file, const char *name, const KgsView *view, const KgsGrid *grid) {
  bool ok = kgs_h5_put_string(file, "view", name) &&
            kgs_h5_put_string(file, "definition", kgs_view_definition(view, grid).text) &&
            kgs_h5_put_string(file, "fields", kgs_show_fields(view).text);
  for (int axis = 0; axis < grid->dim && ok; axis++) {
    double x = kgs_view_coordinate(view, grid, axis, 0);
    if (view->held[axis]) ok = kgs_h5_put_reals(file, kgs_label("x%d", axis + 1).text, &x, 0);
  }
  return ok;
}

KgsStatus kgs_frame_write(KgsFolder *folder, const char *name, const char *view_name,
                          const KgsView *view, const KgsSpace *space,
                          const KgsSnapshotLabel *label) {
  const KgsGrid *grid = &space->layout.grid;
  const char *names[KGS_QUANTITIES];
  for (int f = 0; f < view->fields; f++) names[f] = kgs_quantity_names[view->field[f]];
  KgsStore store = kgs_view_store(folder, name, view, grid, label);
  store.names = names;
  KgsSlab part = kgs_view_part(view, &space->layout.slab);
  int axes[3], kept = kgs_kept_axes(view, grid, axes), last = axes[kept - 1];
  store.range = (KgsRange){0, part.start[last], part.count[last]};
  store.gathered = is_gathered(view, grid, kgs_ranks(space->comm));
  store.make = field_values;
  store.source = &(Source){view, space};
  KGS_TRY(kgs_store_begin(&store));
  bool described = store.file < 0 || (kgs_describe_view(store.file, view, grid, label) &&
                                      describe(store.file, view_name, view, grid));
  KGS_TRY(kgs_store_write(&store, described));
  return kgs_store_publish(&store);
}

bool kgs_frame_read(const KgsFolder *folder, const char *name, KgsFrameHeader *h) {
  hid_t file = kgs_h5_open(kgs_in_folder(folder, name).path.text);
  bool ok = kgs_h5_get_integer(file, "step", &h->step) && kgs_h5_get_reals(file, "t", &h->t, 1) &&
            kgs_h5_get_string(file, "view", h->view_name.text, sizeof h->view_name) &&
            kgs_h5_get_string(file, "definition", h->definition.text, sizeof h->definition);
  kgs_h5_close(file);
  return ok;
}
