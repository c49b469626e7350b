#include "run/output.h"

#include "base/profile.h"
#include "folder/names.h"
#include "formats/snapshot.h"
#include "formats/xdmf.h"
#include "stepping/clock.h"

#include <inttypes.h>
#include <stdlib.h>

static KgsStatus open_diagnostics(KgsTable *table, KgsFolder *folder, int dim, int64_t last_step) {
  KgsLabel header = kgs_label("step,t,mass,energy");
  for (int axis = 0; axis < dim; axis++)
    header = kgs_label("%s,momentum_%d", header.text, axis + 1);
  header = kgs_label("%s,max_psi,max_z,tail", header.text);
  return kgs_table_open(table, folder, KGS_DIAGNOSTICS_FILE, header.text, last_step);
}

static KgsStatus add_diagnostics(KgsTable *table, int dim, int64_t step, double t,
                                 const KgsInvariants *v) {
  KgsText row = {0};
  kgs_append(&row, "%" PRId64 ",%.17g,%.17g,%.17g", step, t, v->mass, v->energy);
  for (int axis = 0; axis < dim; axis++) kgs_append(&row, ",%.17g", v->momentum[axis]);
  kgs_append(&row, ",%.17g,%.17g,%.17g\n", v->max_psi, v->max_z, v->tail);
  KgsStatus status = kgs_table_add(table, step, row.data);
  free(row.data);
  return status;
}

static double now_in_run(const KgsJob *job) { return (double)kgs_clock_time(&job->solver.clock); }

static KgsStatus open_on_root(KgsJob *job) {
  const KgsGrid *grid = &job->settings->grid;
  KGS_TRY(
      open_diagnostics(&job->diagnostics, &job->claim->folder, grid->dim, job->solver.clock.step));
  return kgs_xdmf_rebuild(&job->claim->folder, grid, job->solver.clock.snapshots);
}

KgsStatus kgs_output_open(KgsJob *job) {
  KGS_TRY(kgs_claim_prepare(job->claim, job->settings));
  KGS_TRY(KGS_ON_ROOT(job->comm, open_on_root(job)));
  KGS_TRY(kgs_reduced_read(&job->reduced, job->settings));
  return kgs_reduced_open(&job->reduced, &job->claim->folder, &job->settings->grid,
                          job->solver.clock.step, job->claim->checkpoint.views);
}

KgsStatus kgs_output_row(KgsJob *job) {
  return KGS_ON_ROOT(job->comm,
                     add_diagnostics(&job->diagnostics, job->settings->grid.dim,
                                     job->solver.clock.step, now_in_run(job), &job->solver.latest));
}

static KgsSnapshotLabel label_of(const KgsJob *job) {
  const KgsSettings *s = job->settings;
  return (KgsSnapshotLabel){.model = s->model,
                            .t = now_in_run(job),
                            .step = job->solver.clock.step,
                            .scheme = kgs_solver_scheme(&job->solver)->name,
                            .options = s->state_record,
                            .damping = s->damping,
                            .layers = s->layers};
}

KgsStatus kgs_output_reduced(KgsJob *job, long double before, bool observed) {
  KgsSolver *solver = &job->solver;
  KgsMoment moment = {solver->clock.step, before, kgs_clock_time(&solver->clock),
                      kgs_solver_is_done(solver)};
  if (!kgs_reduced_is_due(&job->reduced, &moment)) return KGS_OK;
  KgsSnapshotLabel label = label_of(job);
  kgs_event_begin(KGS_EVENT_REDUCED);
  KgsStatus status = observed ? KGS_OK : kgs_solver_fill_fields(solver);
  if (status == KGS_OK)
    status = kgs_reduced_write(&job->reduced, &moment, kgs_solver_space(solver), &label);
  kgs_event_end(KGS_EVENT_REDUCED);
  return status;
}

static double begin_writing(KgsEvent event) {
  kgs_event_begin(event);
  return kgs_now();
}

static void end_writing(KgsJob *job, KgsEvent event, double started) {
  job->watch.write_seconds = kgs_now() - started;
  kgs_event_end(event);
}

KgsStatus kgs_output_snapshot(KgsJob *job) {
  const KgsSettings *s = job->settings;
  int64_t index = job->solver.clock.snapshots++;
  KgsSnapshotLabel label = label_of(job);
  double started = begin_writing(KGS_EVENT_SNAPSHOT);
  KgsStatus status = kgs_snapshot_write(&job->claim->folder, kgs_snapshot_name(index).text,
                                        kgs_solver_space(&job->solver), &label);
  end_writing(job, KGS_EVENT_SNAPSHOT, started);
  KGS_TRY(status);
  return KGS_ON_ROOT(job->comm, kgs_xdmf_add(&job->claim->folder, &s->grid, index, label.t));
}

/* The rows and frames so far must outlast a crash that a checkpoint survives. */
static KgsStatus sync_output(KgsJob *job) {
  KGS_TRY(KGS_ON_ROOT(job->comm, kgs_table_sync(&job->diagnostics)));
  return kgs_reduced_sync(&job->reduced);
}

KgsStatus kgs_output_checkpoint(KgsJob *job) {
  KgsSpace *space = kgs_solver_space(&job->solver);
  KgsCheckpoint checkpoint = kgs_solver_record(&job->solver);
  checkpoint.figures.write_seconds = job->watch.write_seconds;
  if (!kgs_state_is_finite(space)) return kgs_fail_not_finite(&job->solver);
  double started = begin_writing(KGS_EVENT_CHECKPOINT);
  KgsStatus status = sync_output(job);
  checkpoint.views = kgs_views_note(job->reduced.views, job->reduced.view_count);
  if (status == KGS_OK) status = kgs_checkpoint_write(&job->claim->folder, space, &checkpoint);
  free(checkpoint.views);
  end_writing(job, KGS_EVENT_CHECKPOINT, started);
  job->watch.last_checkpoint = kgs_now();
  job->saved = true;
  kgs_charge(&job->time, KGS_IN_CHECKPOINTS);
  return status;
}
