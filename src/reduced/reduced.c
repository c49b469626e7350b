#include "reduced/reduced.h"

#include "folder/publish.h"

#include <stdlib.h>

KgsStatus kgs_reduced_read(KgsReduced *r, const KgsSettings *settings) {
  *r = (KgsReduced){.spectra = kgs_spectra(settings)};
  KGS_TRY(kgs_views_read(&r->views, settings));
  return kgs_series_read(&r->series, settings);
}

void kgs_reduced_close(KgsReduced *r) {
  kgs_series_close(&r->series);
  kgs_spectra_close(&r->spectra);
  free(r->views.of);
  *r = (KgsReduced){0};
}

static void check_periods(MPI_Comm comm, const KgsReduced *r, const KgsSettings *s) {
  for (const KgsViewWriter *view = r->views.of; view < r->views.of + r->views.count; view++)
    kgs_check_period(comm, s, view->given_period, kgs_label("-views, %s", view->name).text);
  if (r->series.columns > 0)
    kgs_check_period(comm, s, s->reduced.series_every, "-series_every");
  else if (s->reduced.series_every > 0)
    kgs_warn(comm, "-series_every does nothing without -probes or -integrals");
  kgs_check_period(comm, s, s->reduced.spectra_every, "-spectra_every");
  kgs_check_period(comm, s, s->timing.diagnostics_every, "-diagnostics_every");
}

KgsStatus kgs_reduced_check(MPI_Comm comm, const KgsSettings *settings) {
  KgsReduced reduced;
  KgsStatus status = kgs_reduced_read(&reduced, settings);
  if (status == KGS_OK) status = kgs_series_parse(&reduced.series, settings, 1);
  if (status == KGS_OK) check_periods(comm, &reduced, settings);
  kgs_reduced_close(&reduced);
  return status;
}

KgsStatus kgs_reduced_open(KgsReduced *r, const KgsSettings *s, KgsFolder *folder,
                           const KgsRewind *rewind) {
  KGS_TRY(kgs_reduced_read(r, s));
  KGS_TRY(kgs_series_parse(&r->series, s, s->space.threads));
  r->folder = folder;
  KGS_TRY(kgs_views_open(&r->views, folder, &s->grid, rewind));
  KGS_TRY(kgs_series_open(&r->series, folder, rewind));
  return kgs_spectra_open(&r->spectra, folder, &s->grid, rewind);
}

/* Those of the outputs that are taken, from n = 0 on, and then NULL. */
static const KgsCadence *cadence_of(const KgsReduced *r, int n) {
  if (n < r->views.count) return &r->views.of[n].cadence;
  n -= r->views.count;
  if (r->series.columns > 0 && n-- == 0) return &r->series.cadence;
  return r->spectra.shells.count > 0 && n == 0 ? &r->spectra.cadence : NULL;
}

bool kgs_reduced_is_due(const KgsReduced *r, const KgsMoment *moment) {
  for (int n = 0; cadence_of(r, n); n++)
    if (kgs_is_due(cadence_of(r, n), moment)) return true;
  return false;
}

double kgs_reduced_next_inside(const KgsReduced *r, const KgsMoment *moment) {
  double t = INFINITY;
  for (int n = 0; cadence_of(r, n); n++) t = fmin(t, kgs_next_inside(cadence_of(r, n), moment));
  return t;
}

bool kgs_reduced_is_exact(const KgsReduced *r) {
  for (int n = 0; cadence_of(r, n); n++)
    if (cadence_of(r, n)->is_exact) return true;
  return false;
}

/* Frames count once the whole moment is written, since a resume takes an unfinished one again. */
KgsStatus kgs_reduced_write(KgsReduced *r, const KgsMoment *moment, KgsSpace *space,
                            KgsPotential *potential, const KgsSnapshotLabel *label) {
  KgsViewWriter *views = r->views.of, *end = views + r->views.count;
  KgsInstant when = {label->step, label->t};
  for (const KgsViewWriter *view = views; view < end; view++)
    if (kgs_is_due(&view->cadence, moment)) KGS_TRY(kgs_view_write(view, r->folder, space, label));
  if (r->series.columns > 0 && kgs_is_due(&r->series.cadence, moment))
    KGS_TRY(kgs_series_add(&r->series, space, potential, when));
  if (r->spectra.shells.count > 0 && kgs_is_due(&r->spectra.cadence, moment))
    KGS_TRY(kgs_spectra_add(&r->spectra, space, when));
  for (KgsViewWriter *view = views; view < end; view++) {
    if (!kgs_is_due(&view->cadence, moment)) continue;
    view->frames++;
    view->cadence.last_step = when.step;
  }
  return KGS_OK;
}

KgsStatus kgs_reduced_sync(KgsReduced *r) {
  KgsStatus series = kgs_table_sync(&r->series.table), spectra = kgs_table_sync(&r->spectra.table);
  KGS_TRY(kgs_flush_folder(r->folder));
  return series == KGS_OK ? spectra : series;
}

void kgs_reduced_note(const KgsReduced *r, KgsText *note) {
  kgs_views_note(&r->views, note);
  kgs_series_note(&r->series, note);
  kgs_table_note(&r->spectra.table, note);
}
