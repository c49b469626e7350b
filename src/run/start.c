#include "run/start.h"

#include "base/node.h"
#include "base/profile.h"
#include "io/folder.h"
#include "run/summary.h"

static KgsStatus make_space(const KgsSettings *s, const KgsClaim *claim, const KgsScheme *pending,
                            KgsSpace **space) {
  MPI_Comm comm = claim->comm;
  KgsSpaceOptions options = s->space;
  options.wisdom = claim->checkpoint.wisdom;
  if (pending) kgs_scheme_reserve(pending, s->setting.grid.dim, &options);
  KGS_TRY(kgs_require_memory(comm, kgs_run_bytes(s, claim, kgs_ranks(comm), kgs_rank(comm))));
  kgs_say(comm, "Planning FFTs (%s)...", kgs_rigor_name((int)options.rigor));
  double started = kgs_now();
  KGS_TRY(kgs_space_create(comm, &s->setting.grid, &options, space));
  kgs_say(comm, "Planned in %s.", kgs_show_seconds(kgs_now() - started).text);
  return KGS_OK;
}

static KgsStatus set_initial_state(const KgsSettings *s, KgsSpace *space) {
  if (s->init_file)
    KGS_TRY(kgs_input_load(s->init_file, &s->input, space));
  else
    kgs_datum_fill(s->datum, space, &s->setting);
  KGS_TRY(kgs_formulas_apply(s->formulas, space, &s->setting));
  kgs_state_from_fields(space, &s->setting.model);
  return KGS_OK;
}

/* mpirun binds a rank to one core unless told otherwise, and then its threads take turns. */
static void warn_about_cores(MPI_Comm comm, int threads) {
  int cores = omp_get_num_procs();
  MPI_Allreduce(MPI_IN_PLACE, &cores, 1, MPI_INT, MPI_MIN, comm);
  if (cores < threads)
    kgs_warn(comm,
             "-threads %d, but a rank may use only %d core%s; give it more with mpirun --map-by "
             "slot:PE=%d or srun --cpus-per-task=%d",
             threads, cores, cores > 1 ? "s" : "", threads, threads);
}

KgsStatus kgs_start(const KgsSettings *s, const KgsClaim *claim, KgsStepper *stepper) {
  const KgsCheckpoint *checkpoint = claim->checkpoint_name ? &claim->checkpoint : NULL;
  const KgsScheme *pending = checkpoint ? kgs_scheme(checkpoint->pending_scheme) : NULL;
  *stepper = (KgsStepper){.step.model = s->setting.model};
  KGS_TRY(make_space(s, claim, pending, &stepper->step.space));
  KgsSpace *space = stepper->step.space;
  if (checkpoint)
    KGS_TRY(kgs_checkpoint_load(kgs_in_folder(s->output, claim->checkpoint_name).text, space));
  else
    KGS_TRY(set_initial_state(s, space));
  if (pending) {
    kgs_stepper_use(stepper, pending, checkpoint->figures.pending_tau);
    stepper->step.pending = true;
  }
  kgs_warn_about_slabs(claim->comm, &s->setting.grid, kgs_ranks(claim->comm));
  warn_about_cores(claim->comm, s->space.threads);
  return KGS_OK;
}
