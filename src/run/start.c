#include "run/start.h"

#include "base/node.h"
#include "base/profile.h"
#include "io/folder.h"
#include "stepping/clock.h"

/* Measured: what FFTW's planner and HDF5 take once they are in use, and the buffer through which
 * MPI-IO passes a collective write. */
static const double LIBRARY_BYTES = 7e6, MPI_IO_BYTES = 32 << 20;

KgsClock kgs_first_clock(const KgsSettings *settings, const KgsClaim *claim) {
  return claim->checkpoint_name ? claim->checkpoint.figures.clock
                                : kgs_clock_start(settings->timing.t_start);
}

double kgs_run_bytes(const KgsSettings *s, const KgsClaim *claim, int ranks, int rank) {
  const KgsGrid *grid = &s->grid;
  KgsLayout layout = kgs_layout(grid, ranks, rank, s->space.threads);
  bool reads_input = s->init_file && !claim->checkpoint_name;
  double reading = reads_input ? kgs_input_bytes(&s->input, grid, ranks, rank) : 0;
  double writing = ranks > 1 ? fmin(MPI_IO_BYTES, 8 * (double)layout.array_size) : 0;
  return kgs_space_bytes(&layout, &s->space) + fmax(reading, writing) + LIBRARY_BYTES;
}

static KgsStatus make_space(const KgsSettings *s, const KgsClaim *claim, const KgsScheme *pending,
                            KgsSpace **space) {
  MPI_Comm comm = claim->comm;
  KgsSpaceOptions options = s->space;
  options.wisdom = claim->checkpoint.wisdom;
  if (pending) kgs_scheme_reserve(pending, s->grid.dim, &options);
  KGS_TRY(kgs_require_memory(comm, kgs_run_bytes(s, claim, kgs_ranks(comm), kgs_rank(comm))));
  kgs_say(comm, "Planning FFTs (%s)...", kgs_rigor_name((int)options.rigor));
  double started = kgs_now();
  KGS_TRY(kgs_space_create(comm, &s->grid, &options, space));
  kgs_say(comm, "Planned in %s.", kgs_show_seconds(kgs_now() - started).text);
  return KGS_OK;
}

static KgsStatus set_initial_state(const KgsSettings *s, KgsSpace *space, KgsHealth *health) {
  KgsDatumContext context = kgs_datum_context(s);
  if (s->init_file)
    KGS_TRY(kgs_input_load(s->init_file, &s->input, space));
  else
    kgs_datum_fill(s->datum, space, &context);
  KGS_TRY(kgs_formulas_apply(s->formulas, space, &context, s->timing.t_start));
  kgs_health_check_cut(health, space->comm, kgs_state_from_fields(space, &s->model));
  return KGS_OK;
}

KgsStatus kgs_start(const KgsSettings *s, const KgsClaim *claim, KgsStepper *stepper,
                    KgsHealth *health) {
  const KgsCheckpoint *checkpoint = claim->checkpoint_name ? &claim->checkpoint : NULL;
  const KgsScheme *pending = checkpoint ? kgs_scheme(checkpoint->pending_scheme) : NULL;
  *stepper = (KgsStepper){.step.model = s->model};
  KGS_TRY(make_space(s, claim, pending, &stepper->step.space));
  KgsSpace *space = stepper->step.space;
  if (checkpoint)
    KGS_TRY(kgs_checkpoint_load(kgs_in_folder(s->output, claim->checkpoint_name).text, space));
  else
    KGS_TRY(set_initial_state(s, space, health));
  if (pending) {
    kgs_stepper_use(stepper, (KgsMethod){pending, checkpoint->figures.pending_tau,
                                         checkpoint->figures.pending_filter});
    stepper->step.pending = true;
  }
  return KGS_OK;
}
