#include "reduced/frame.h"

#include "reduced/sample.h"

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

static const void *sample_field(const void *source, int field) {
  const Source *s = source;
  return kgs_sample(s->view, s->view->field[field], s->space);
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
  store.make = sample_field;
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
