#include "run/job.h"

#include "base/profile.h"
#include "run/disk.h"
#include "run/output.h"
#include "run/start.h"
#include "run/summary.h"
#include "stepping/clock.h"

#include <string.h>

/* New options go into a checkpoint at once, or a crash would bring back the old ones. */
static KgsStatus write_first_output(KgsJob *job) {
  const KgsClaim *claim = job->claim;
  KgsClock *clock = &job->solver.clock;
  bool resumed = claim->checkpoint_name != NULL, done = kgs_solver_is_done(&job->solver);
  bool snapshot = !resumed || (kgs_leg_is_over(clock) ? kgs_output_is_unfinished(claim) : done);
  if (resumed && done) { // t_end was moved back to here
    clock->leg_end = job->settings->timing.t_end;
    clock->leg_steps = clock->step - clock->leg_first_step;
  }
  KgsMoment moment = kgs_output_first_moment(job);
  KGS_TRY(kgs_output_moment(job, &moment, snapshot));
  if (snapshot) KGS_TRY(kgs_output_snapshot(job));
  kgs_charge(&job->time, KGS_IN_OUTPUT);
  if (!resumed || done) return KGS_OK;
  job->saved =
      !kgs_output_is_behind(claim) && strcmp(claim->checkpoint.options, job->settings->record) == 0;
  return job->saved ? KGS_OK : kgs_output_checkpoint(job);
}

/* One that is out of reach from the start is bad input. */
static KgsStatus try_tolerance(KgsJob *job) {
  if (job->settings->tolerance == 0 || job->claim->checkpoint_name ||
      kgs_solver_is_done(&job->solver))
    return KGS_OK;
  return kgs_job_prepare(job) == KGS_OK ? KGS_OK : KGS_BAD_INPUT;
}

/* Later it fails the run, which can go on from here with another. */
static KgsStatus give_up(KgsJob *job) {
  KgsPath reason = kgs_path("%s", kgs_error_message());
  KGS_TRY(kgs_output_checkpoint(job));
  return KGS_FAIL("%s, and -resume", reason.text);
}

static KgsStatus begin(KgsJob *job) {
  KGS_TRY(kgs_start(job->settings, job->claim, &job->solver));
  KGS_TRY(try_tolerance(job));
  job->watch = kgs_watch(job->settings, &job->claim->folder);
  double started = kgs_now();
  KGS_TRY(kgs_solver_observe(&job->solver));
  job->watch.step_seconds = 8 * (kgs_now() - started); // a bound, until a step has been timed
  if (job->settings->tolerance > 0) job->watch.step_seconds *= KGS_STEPS_A_REVIEW;
  // Capped, so that one write that stalled cannot keep every later launch from stepping.
  job->watch.write_seconds =
      fmin(job->claim->checkpoint.figures.write_seconds, job->settings->limits.wall_limit / 8);

  if (job->claim->used && !job->settings->resume && kgs_was_interrupted(job->comm))
    return KGS_FAIL("interrupted while starting, so the old run in %s is kept",
                    job->settings->output);

  // The input has proved good, so files may change from here on.
  kgs_space_cache_plans(kgs_solver_space(&job->solver));
  KGS_TRY(kgs_output_open(job));
  kgs_warn_about_disk(job->settings, job->claim);
  kgs_charge(&job->time, KGS_IN_START);
  return write_first_output(job);
}

/* Takes the step that is prepared, and makes the moment its end. */
static void take_step(KgsJob *job, KgsMoment *moment) {
  double started = kgs_now();
  kgs_solver_step(&job->solver);
  job->time.stepping_seconds += kgs_now() - started;
  job->prepared = false;
  if (job->watch.steps++ == 0) job->watch.step_seconds = 0;
  double seconds = kgs_seconds_a_step(&job->time, &job->solver, job->watch.steps);
  if (job->settings->tolerance > 0)
    job->watch.step_seconds = fmax(job->watch.step_seconds, KGS_STEPS_A_REVIEW * seconds);
  moment->step = job->solver.clock.step;
  moment->t = moment->after = kgs_clock_time(&job->solver.clock);
  moment->is_end = kgs_solver_is_done(&job->solver);
}

/* To the next moment: an output inside the step, or else its end. A step may hold thousands of
 * outputs, so the run can stop after each, and the wall limit need allow for only one. */
static KgsStatus advance(KgsJob *job) {
  double started = kgs_now();
  if (!job->prepared && kgs_job_prepare(job) != KGS_OK) return give_up(job);
  job->prepared = true;
  job->saved = false;
  KgsMoment moment = kgs_output_next_moment(job);
  if (!kgs_is_inside(&moment)) take_step(job, &moment);
  kgs_charge(&job->time, KGS_IN_STEPS);

  bool snapshot = !kgs_is_inside(&moment) && kgs_leg_is_over(&job->solver.clock);
  KGS_TRY(kgs_output_moment(job, &moment, snapshot));
  job->watch.step_seconds = fmax(job->watch.step_seconds, kgs_now() - started);
  if (snapshot) KGS_TRY(kgs_output_snapshot(job));
  kgs_progress_show(&job->progress, &job->solver.clock);
  kgs_charge(&job->time, KGS_IN_OUTPUT);
  return KGS_OK;
}

/* Ends with KGS_GO_ON at t_end. */
static KgsStatus loop(KgsJob *job, KgsVerdict *verdict) {
  while (!kgs_solver_is_done(&job->solver)) {
    *verdict = kgs_verdict(&job->watch, kgs_solver_space(&job->solver));
    if (*verdict == KGS_NOT_FINITE) return kgs_fail_not_finite(&job->solver);
    if (*verdict > KGS_CHECKPOINT_DUE) return KGS_OK;
    if (*verdict == KGS_CHECKPOINT_DUE) KGS_TRY(kgs_output_checkpoint(job));
    KGS_TRY(advance(job));
  }
  *verdict = KGS_GO_ON;
  return KGS_OK;
}

static KgsStatus run(KgsJob *job, bool *stopped) {
  KGS_TRY(begin(job));
  kgs_warn_about_slabs(job->comm, &job->settings->grid, kgs_ranks(job->comm));
  kgs_warn_about_cores(job->comm, job->settings->space.threads);
  job->progress = kgs_progress(job->comm, &job->solver.clock, &job->settings->timing,
                               job->settings->tolerance > 0);
  KgsVerdict verdict = KGS_GO_ON;
  KgsStatus status = loop(job, &verdict);
  kgs_say_in_passing("");
  KGS_TRY(status);
  if (!job->saved) KGS_TRY(kgs_output_checkpoint(job));
  *stopped = verdict != KGS_GO_ON;
  if (*stopped) job->solver.latest = kgs_stepper_observe(&job->solver.stepper).invariants;
  kgs_health_conclude(&job->solver.health, job->comm);
  kgs_report(&job->solver, &job->watch, &job->time, verdict);
  return KGS_OK;
}

KgsStatus kgs_run_job(const KgsSettings *settings, KgsClaim *claim, bool *stopped) {
  KgsJob job = {
      .comm = claim->comm, .settings = settings, .claim = claim, .time.last = kgs_launch_time()};
  KgsClock first = kgs_first_clock(settings, claim);
  if (claim->checkpoint_name && !kgs_output_is_behind(claim) && kgs_leg_is_over(&first) &&
      kgs_run_is_over(&first, &settings->timing)) {
    kgs_say(job.comm, "The run in %s has already reached t = %g.", settings->output,
            settings->timing.t_end);
    return KGS_OK;
  }
  KGS_TRY(kgs_claim_check(claim, settings));
  kgs_print_summary(settings, claim, kgs_ranks(job.comm));
  KgsStatus status = kgs_folder_explain(&claim->folder, run(&job, stopped));
  kgs_table_close(&job.diagnostics);
  kgs_reduced_close(&job.reduced);
  kgs_solver_close(&job.solver);
  return status;
}
