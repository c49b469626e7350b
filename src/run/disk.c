#include "run/disk.h"

#include "folder/contents.h"
#include "folder/table.h"
#include "reduced/forecast.h"
#include "run/output.h"
#include "run/start.h"

/* All that is written besides snapshots and checkpoints. */
static double other_bytes(const KgsSettings *s, const KgsClock *last) {
  KgsCadence diagnostics = kgs_diagnostics_cadence(s);
  double rows = kgs_times_due(&diagnostics, s, last->step);
  return kgs_table_bytes(rows, 7 + s->grid.dim) + kgs_reduced_disk_bytes(s, last->step);
}

KgsDiskNeeds kgs_disk_needs(const KgsSettings *s, const KgsClaim *claim) {
  const KgsGrid *grid = &s->grid;
  KgsLayout layout = kgs_layout(grid, 1, 0, 1);
  KgsClock last = kgs_clock_at_end(kgs_first_clock(s, claim), &s->timing);
  double snapshot = 32 * (double)kgs_grid_size(grid) + 8 * (double)grid->points[0] + 6e3;
  double checkpoint =
      16.0 * kgs_state_arrays(&s->model) * (double)(layout.columns * layout.planes.total) + 1e4;
  return (KgsDiskNeeds){snapshot, checkpoint,
                        (double)last.snapshots * snapshot + 3 * checkpoint + other_bytes(s, &last)};
}

void kgs_warn_about_disk(const KgsSettings *s, const KgsClaim *claim) {
  if (kgs_rank(claim->comm) != 0) return;
  double needed = kgs_disk_needs(s, claim).total, room = kgs_free_bytes(s->output);
  if (needed > room) needed -= kgs_folder_bytes(&claim->folder); // kept, or else replaced
  if (needed > room)
    kgs_warn(claim->comm,
             "this run needs up to %s more on the disk of %s, which has %s free; write less often, "
             "free some space, or choose another -output",
             kgs_show_bytes(needed).text, s->output, kgs_show_bytes(room).text);
}
