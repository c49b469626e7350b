#include "reduced/spectra.h"

#include "base/memory.h"
#include "folder/names.h"

#include <inttypes.h>

KgsSpectra kgs_spectra(const KgsSettings *settings) {
  KgsSpectra s = {.pace = {settings->timing.t_start, settings->reduced.spectra_every, -1}};
  if (s.pace.every > 0) s.shells = kgs_shells(&settings->grid);
  s.room = kgs_shell_room(s.shells, settings->space.threads);
  return s;
}

static KgsStatus open_on_root(KgsSpectra *s, KgsFolder *folder, int64_t step) {
  if (s->shells.count == 0)
    return kgs_table_rewind(folder, KGS_SPECTRA_FILE, step, &s->pace.last_step);
  KGS_TRY(kgs_table_open(&s->table, folder, KGS_SPECTRA_FILE, KGS_SPECTRA_HEADER, step));
  s->pace.last_step = s->table.last_step;
  return KGS_OK;
}

KgsStatus kgs_spectra_open(KgsSpectra *s, KgsFolder *folder, int64_t step) {
  if (s->room > 0) KGS_TRY(kgs_agree(folder->comm, kgs_alloc_doubles(s->room, &s->norms)));
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(s, folder, step)));
  MPI_Bcast(&s->pace.last_step, 1, MPI_INT64_T, 0, folder->comm);
  return KGS_OK;
}

static KgsStatus add_rows(KgsSpectra *s, int64_t step, double t) {
  KgsText rows = {0};
  KgsLabel when = kgs_label("%" PRId64 ",%.17g", step, t);
  for (int64_t n = 0; n < s->shells.count; n++)
    kgs_append(&rows, "%s,%.17g,%.17g,%.17g\n", when.text, (double)n * s->shells.width,
               s->norms[2 * n], s->norms[2 * n + 1]);
  KgsStatus status = kgs_table_add(&s->table, step, rows.data);
  free(rows.data);
  return status;
}

KgsStatus kgs_spectra_add(KgsSpectra *s, KgsSpace *space, const KgsModel *model, int64_t step,
                          double t) {
  s->pace.last_step = step;
  kgs_shell_norms(space, model, s->norms);
  return KGS_ON_ROOT(space->comm, add_rows(s, step, t));
}

void kgs_spectra_close(KgsSpectra *s) {
  kgs_table_close(&s->table);
  free(s->norms);
  *s = (KgsSpectra){0};
}
