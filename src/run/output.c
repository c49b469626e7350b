#include "run/output.h"

#include "base/profile.h"
#include "io/contents.h"
#include "io/snapshot.h"
#include "io/xdmf.h"
#include "stepping/clock.h"

#include <inttypes.h>

static double now_in_run(const KgsJob *job) { return (double)kgs_clock_time(&job->solver.clock); }

static KgsStatus open_on_root(KgsJob *job) {
  const KgsGrid *grid = &job->settings->grid;
  KGS_TRY(kgs_diagnostics_open(&job->diagnostics, &job->claim->folder, grid->dim,
                               job->solver.clock.step));
  return kgs_xdmf_rebuild(&job->claim->folder, grid, job->solver.clock.snapshots);
}

KgsStatus kgs_output_open(KgsJob *job) {
  KGS_TRY(kgs_claim_prepare(job->claim, job->settings));
  return KGS_ON_ROOT(job->comm, open_on_root(job));
}

KgsStatus kgs_output_row(KgsJob *job) {
  return KGS_ON_ROOT(job->comm, kgs_diagnostics_add(&job->diagnostics, job->settings->grid.dim,
                                                    job->solver.clock.step, now_in_run(job),
                                                    &job->solver.latest));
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
  KgsSnapshotLabel label = {s->model,
                            now_in_run(job),
                            job->solver.clock.step,
                            kgs_solver_scheme(&job->solver)->name,
                            s->record,
                            s->damping,
                            s->layers};
  double started = begin_writing(KGS_EVENT_SNAPSHOT);
  KgsStatus status = kgs_snapshot_write(&job->claim->folder, kgs_snapshot_name(index).text,
                                        kgs_solver_space(&job->solver), &label);
  end_writing(job, KGS_EVENT_SNAPSHOT, started);
  KGS_TRY(status);
  return KGS_ON_ROOT(job->comm, kgs_xdmf_add(&job->claim->folder, &s->grid, index, label.t));
}

KgsStatus kgs_output_checkpoint(KgsJob *job) {
  KgsSpace *space = kgs_solver_space(&job->solver);
  KgsCheckpoint checkpoint = kgs_solver_record(&job->solver);
  checkpoint.figures.write_seconds = job->watch.write_seconds;
  if (!kgs_state_is_finite(space)) return kgs_fail_not_finite(&job->solver);
  // The rows up to this step must outlast a crash that the checkpoint survives.
  KGS_TRY(KGS_ON_ROOT(job->comm, kgs_table_sync(&job->diagnostics)));
  double started = begin_writing(KGS_EVENT_CHECKPOINT);
  KgsStatus status = kgs_checkpoint_write(&job->claim->folder, space, &checkpoint);
  end_writing(job, KGS_EVENT_CHECKPOINT, started);
  job->watch.last_checkpoint = kgs_now();
  job->saved = true;
  return status;
}
