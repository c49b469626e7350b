#include "run/output.h"

#include "base/profile.h"
#include "folder/names.h"
#include "formats/snapshot.h"
#include "formats/xdmf.h"

#include <inttypes.h>
#include <stdlib.h>

/* The key of the note's line that gives the start of a step whose output is not complete. */
#define UNFINISHED "unfinished"

KgsCadence kgs_diagnostics_cadence(const KgsSettings *s) {
  const KgsTiming *timing = &s->timing;
  return kgs_cadence(s, timing->diagnostics_every, (timing->t_end - timing->t_start) / 100);
}

bool kgs_output_is_unfinished(const KgsClaim *claim) {
  return kgs_noted(claim->checkpoint.views, UNFINISHED) != NULL;
}

bool kgs_output_is_behind(const KgsClaim *claim) {
  const char *note = claim->checkpoint.views;
  return kgs_noted(note, UNFINISHED) || kgs_noted(note, KGS_DIAGNOSTICS_FILE) ||
         kgs_noted(note, KGS_SERIES_FILE) || kgs_noted(note, KGS_SPECTRA_FILE);
}

/* Whether this launch takes up the step in which the last one had got to the time t. */
static bool goes_on_inside(KgsJob *job, double t) {
  return strcmp(job->claim->checkpoint.options, job->settings->record) == 0 &&
         kgs_job_prepare(job) == KGS_OK && t < kgs_solver_next_time(&job->solver);
}

/* The last instant whose output stays. A checkpoint's note gives no finite time if nothing is taken
 * inside steps. Then the step decides alone, and it does no harm if a user has rounded the times.
 */
static KgsInstant last_instant(KgsJob *job) {
  const KgsClaim *claim = job->claim;
  KgsInstant own = {job->solver.clock.step, (double)kgs_clock_time(&job->solver.clock)};
  if (!claim->checkpoint_name) return own;
  const char *line = kgs_noted(claim->checkpoint.views, KGS_UNTIL);
  KgsInstant noted = {own.step, line ? strtod(line, NULL) : INFINITY};
  if (isinf(noted.t)) // but a newer checkpoint may have had other options
    return strcmp(claim->checkpoint_name, KGS_CHECKPOINT_FILE) == 0 ? noted : own;
  return noted.t > own.t && goes_on_inside(job, noted.t) ? noted : own;
}

static KgsStatus open_on_root(KgsJob *job, const KgsRewind *rewind) {
  const KgsGrid *grid = &job->settings->grid;
  KgsFolder *folder = &job->claim->folder;
  KgsLabel header = kgs_label("step,t,mass,energy");
  for (int axis = 0; axis < grid->dim; axis++)
    header = kgs_label("%s,momentum_%d", header.text, axis + 1);
  header = kgs_label("%s,max_psi,max_z,tail", header.text);
  KGS_TRY(kgs_table_open(&job->diagnostics, folder, KGS_DIAGNOSTICS_FILE, header.text, rewind));
  if (job->claim->checkpoint_name) // the table is under way, even if a user has emptied it
    job->diagnostics_cadence.last_step = kgs_max(job->diagnostics.last.step, 0);
  return kgs_xdmf_rebuild(folder, grid, job->solver.clock.snapshots);
}

KgsStatus kgs_output_open(KgsJob *job) {
  KgsRewind rewind = {last_instant(job), job->claim->checkpoint.views};
  job->written_until =
      isinf(rewind.end.t) ? (double)kgs_clock_time(&job->solver.clock) : rewind.end.t;
  job->diagnostics_cadence = kgs_diagnostics_cadence(job->settings);
  KGS_TRY(kgs_claim_prepare(job->claim, job->settings));
  KGS_TRY(KGS_ON_ROOT(job->comm, open_on_root(job, &rewind)));
  MPI_Bcast(&job->diagnostics_cadence.last_step, 1, MPI_INT64_T, 0, job->comm);
  return kgs_reduced_open(&job->reduced, job->settings, &job->claim->folder, &rewind);
}

static double begin_writing(KgsEvent event) {
  kgs_event_begin(event);
  return kgs_now();
}

static void end_writing(KgsJob *job, KgsEvent event, double started) {
  job->watch.write_seconds = kgs_now() - started;
  kgs_event_end(event);
}

/* The caller frees it. */
static char *make_note(const KgsJob *job, const KgsMoment *unfinished) {
  KgsText note = {0};
  kgs_reduced_note(&job->reduced, &note);
  kgs_table_note(&job->diagnostics, &note);
  bool is_exact = job->diagnostics_cadence.is_exact || kgs_reduced_is_exact(&job->reduced);
  kgs_append(&note, KGS_UNTIL " %.17g\n", is_exact ? job->written_until : INFINITY);
  if (unfinished) kgs_append(&note, UNFINISHED " %.36Lg\n", unfinished->before);
  return note.data;
}

static KgsStatus write_checkpoint(KgsJob *job, const KgsMoment *unfinished) {
  KgsSpace *space = kgs_solver_space(&job->solver);
  KgsCheckpoint checkpoint = kgs_solver_record(&job->solver);
  job->prepared = false;
  checkpoint.figures.write_seconds = job->watch.write_seconds;
  if (!kgs_state_is_finite(space)) return kgs_fail_not_finite(&job->solver);
  checkpoint.views = make_note(job, unfinished);
  KgsStatus status = kgs_checkpoint_write(&job->claim->folder, space, &checkpoint);
  free(checkpoint.views);
  return status;
}

/* The rows and frames so far must outlast a crash that a checkpoint survives. */
static KgsStatus sync_on_root(KgsJob *job) {
  KgsStatus status = kgs_table_sync(&job->diagnostics);
  KGS_TRY(kgs_reduced_sync(&job->reduced));
  return status;
}

/* Passes on the failure of a view or table, once the launch's work is safe, if it can be. */
static KgsStatus fail_with_checkpoint(KgsJob *job, const KgsMoment *unfinished) {
  KgsPath reason = kgs_path("%s", kgs_error_message());
  if (kgs_rank(job->comm) == 0) sync_on_root(job);
  bool has_begun = job->watch.steps > 0 || job->prepared;
  if (!has_begun || write_checkpoint(job, unfinished) != KGS_OK) return KGS_FAIL("%s", reason.text);
  return KGS_FAIL("%s. The state is safe in a checkpoint, at step %" PRId64, reason.text,
                  job->solver.clock.step);
}

KgsStatus kgs_output_checkpoint(KgsJob *job) {
  double started = begin_writing(KGS_EVENT_CHECKPOINT);
  KgsStatus status = KGS_ON_ROOT(job->comm, sync_on_root(job));
  status = status == KGS_OK ? write_checkpoint(job, NULL) : fail_with_checkpoint(job, NULL);
  end_writing(job, KGS_EVENT_CHECKPOINT, started);
  job->watch.last_checkpoint = kgs_now();
  job->saved = true;
  kgs_charge(&job->time, KGS_IN_CHECKPOINTS);
  return status;
}

KgsMoment kgs_output_first_moment(const KgsJob *job) {
  const KgsSolver *solver = &job->solver;
  const char *unfinished = kgs_noted(job->claim->checkpoint.views, UNFINISHED);
  long double t = kgs_clock_time(&solver->clock);
  return (KgsMoment){solver->clock.step, unfinished ? strtold(unfinished, NULL) : t, t, t,
                     kgs_solver_is_done(solver)};
}

KgsMoment kgs_output_next_moment(const KgsJob *job) {
  const KgsSolver *solver = &job->solver;
  KgsMoment moment = {solver->clock.step, kgs_clock_time(&solver->clock), job->written_until,
                      kgs_solver_next_time(solver), false};
  double inside = fmin(kgs_next_inside(&job->diagnostics_cadence, &moment),
                       kgs_reduced_next_inside(&job->reduced, &moment));
  moment.t = fminl(inside, moment.after);
  return moment;
}

static bool row_is_due(const KgsJob *job, const KgsMoment *m) {
  const KgsCadence *cadence = &job->diagnostics_cadence;
  if (cadence->is_exact) return kgs_is_due(cadence, m);
  if (kgs_is_inside(m) || m->step == cadence->last_step) return false;
  return cadence->last_step < 0 || m->is_end ||
         kgs_row_is_due(&job->settings->timing, m->before, m->t);
}

static KgsStatus add_row(KgsJob *job, const KgsMoment *moment) {
  const KgsInvariants *v = &job->solver.latest;
  KgsText row = {0};
  kgs_append(&row, "%" PRId64 ",%.17g,%.17g,%.17g", moment->step, (double)moment->t, v->mass,
             v->energy);
  for (int axis = 0; axis < job->settings->grid.dim; axis++)
    kgs_append(&row, ",%.17g", v->momentum[axis]);
  kgs_append(&row, ",%.17g,%.17g,%.17g\n", v->max_psi, v->max_z, v->tail);
  KgsStatus status = kgs_table_add(&job->diagnostics, row.data);
  free(row.data);
  return status;
}

static KgsSnapshotLabel label_at(const KgsJob *job, long double t) {
  return kgs_snapshot_label(job->settings, (double)t, job->solver.clock.step,
                            kgs_solver_scheme(&job->solver)->name);
}

static KgsStatus fill_fields(KgsSolver *solver, const KgsMoment *moment, bool observe) {
  if (kgs_is_inside(moment)) return kgs_solver_sample(solver, moment->t, observe);
  if (observe) return kgs_solver_observe(solver);
  kgs_event_begin(KGS_EVENT_REDUCED);
  KgsStatus status = kgs_solver_fill_fields(solver);
  kgs_event_end(KGS_EVENT_REDUCED);
  return status;
}

static KgsStatus write_reduced(KgsJob *job, const KgsMoment *moment) {
  KgsSnapshotLabel label = label_at(job, moment->t);
  kgs_event_begin(KGS_EVENT_REDUCED);
  KgsStatus status = kgs_reduced_write(&job->reduced, moment, kgs_solver_space(&job->solver),
                                       job->solver.stepper.step.potential, &label);
  kgs_event_end(KGS_EVENT_REDUCED);
  return status;
}

/* A resume comes upon a moment inside a step by itself, but must be told of one at its end. */
KgsStatus kgs_output_moment(KgsJob *job, const KgsMoment *moment, bool observe) {
  bool row = row_is_due(job, moment), reduced = kgs_reduced_is_due(&job->reduced, moment);
  if (row || reduced || observe) KGS_TRY(fill_fields(&job->solver, moment, row || observe));
  if (row) job->diagnostics_cadence.last_step = moment->step;
  KgsStatus status = row ? KGS_ON_ROOT(job->comm, add_row(job, moment)) : KGS_OK;
  if (reduced && status == KGS_OK) status = write_reduced(job, moment);
  if (status != KGS_OK && kgs_is_inside(moment)) return fail_with_checkpoint(job, NULL);
  job->written_until = fmax(job->written_until, (double)moment->t);
  return status == KGS_OK ? KGS_OK : fail_with_checkpoint(job, moment);
}

KgsStatus kgs_output_snapshot(KgsJob *job) {
  const KgsSettings *s = job->settings;
  int64_t index = job->solver.clock.snapshots++;
  KgsSnapshotLabel label = label_at(job, kgs_clock_time(&job->solver.clock));
  double started = begin_writing(KGS_EVENT_SNAPSHOT);
  KgsStatus status = kgs_snapshot_write(&job->claim->folder, kgs_snapshot_name(index).text,
                                        kgs_solver_space(&job->solver), &label);
  end_writing(job, KGS_EVENT_SNAPSHOT, started);
  KGS_TRY(status);
  return KGS_ON_ROOT(job->comm, kgs_xdmf_add(&job->claim->folder, &s->grid, index, label.t));
}
