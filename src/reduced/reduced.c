#include "reduced/reduced.h"

#include "base/memory.h"
#include "folder/publish.h"

#include <strings.h>

/* Some file systems ignore case, and an entry may spell out the name that another gets. */
static KgsStatus check_name(const KgsViewWriter *views, const KgsListEntry *entry) {
  for (int f = 0; f < entry->index; f++)
    if (strcasecmp(views[f].name, views[entry->index].name) == 0)
      return kgs_refuse_entry(entry, NULL, "entry %d is called %s too; choose another name", f + 1,
                              views[f].name);
  return KGS_OK;
}

static KgsStatus read_views(KgsReduced *r, const KgsSettings *s) {
  KgsConstants constants = kgs_constants_with_c(&s->constants, s->model.c);
  KgsEntries list = {"-views", kgs_unless_none(s->reduced.views), s->grid.dim, &constants, 0};
  KGS_TRY(kgs_check_entries(&list));
  r->view_count = list.count;
  r->views = kgs_zeroed((size_t)(list.count + 1) * sizeof *r->views);
  for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);) {
    KGS_TRY(kgs_view_writer_read(&entry, &s->grid, &s->timing, &r->views[entry.index]));
    KGS_TRY(check_name(r->views, &entry));
  }
  return KGS_OK;
}

KgsStatus kgs_reduced_read(KgsReduced *r, const KgsSettings *settings) {
  *r = (KgsReduced){.spectra = kgs_spectra(settings)};
  KGS_TRY(read_views(r, settings));
  return kgs_series_read(&r->series, settings);
}

void kgs_reduced_close(KgsReduced *r) {
  kgs_series_close(&r->series);
  kgs_spectra_close(&r->spectra);
  free(r->views);
  *r = (KgsReduced){0};
}

KgsStatus kgs_reduced_check(MPI_Comm comm, const KgsSettings *settings) {
  KgsReduced reduced;
  KgsStatus status = kgs_reduced_read(&reduced, settings);
  if (status == KGS_OK && reduced.series.columns == 0 && settings->reduced.series_every > 0)
    kgs_warn(comm, "-series_every does nothing without -probes or -integrals");
  kgs_reduced_close(&reduced);
  return status;
}

KgsStatus kgs_reduced_open(KgsReduced *r, KgsFolder *folder, const KgsGrid *grid, int64_t step,
                           const char *note) {
  r->folder = folder;
  KGS_TRY(kgs_views_open(r->views, r->view_count, folder, grid, step, note));
  KGS_TRY(kgs_series_open(&r->series, folder, step));
  return kgs_spectra_open(&r->spectra, folder, step);
}

static bool row_is_due(const KgsReduced *r, const KgsMoment *moment) {
  return r->series.columns > 0 && kgs_is_due(&r->series.cadence, moment);
}

static bool spectrum_is_due(const KgsReduced *r, const KgsMoment *moment) {
  return r->spectra.shells.count > 0 && kgs_is_due(&r->spectra.cadence, moment);
}

bool kgs_reduced_is_due(const KgsReduced *r, const KgsMoment *moment) {
  for (int f = 0; f < r->view_count; f++)
    if (kgs_is_due(&r->views[f].cadence, moment)) return true;
  return row_is_due(r, moment) || spectrum_is_due(r, moment);
}

KgsStatus kgs_reduced_write(KgsReduced *r, const KgsMoment *moment, KgsSpace *space,
                            const KgsSnapshotLabel *label) {
  for (int f = 0; f < r->view_count; f++)
    if (kgs_is_due(&r->views[f].cadence, moment))
      KGS_TRY(kgs_view_add_frame(&r->views[f], r->folder, space, label));
  if (row_is_due(r, moment)) KGS_TRY(kgs_series_add(&r->series, space, label->step, label->t));
  if (!spectrum_is_due(r, moment)) return KGS_OK;
  return kgs_spectra_add(&r->spectra, space, &label->model, label->step, label->t);
}

static KgsStatus sync_on_root(KgsReduced *r) {
  if (r->series.columns > 0) KGS_TRY(kgs_table_sync(&r->series.table));
  if (r->spectra.shells.count > 0) KGS_TRY(kgs_table_sync(&r->spectra.table));
  return kgs_flush_folder(r->folder);
}

KgsStatus kgs_reduced_sync(KgsReduced *r) { return KGS_ON_ROOT(r->folder->comm, sync_on_root(r)); }
