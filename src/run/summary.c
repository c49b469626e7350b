#include "run/summary.h"

#include "base/node.h"
#include "reduced/forecast.h"
#include "run/disk.h"
#include "run/start.h"
#include "stepping/clock.h"

#include <inttypes.h>
#include <stdlib.h>

static const char *plural(int64_t count) { return count == 1 ? "" : "s"; }

static KgsLabel show_box(const KgsGrid *grid) {
  KgsLabel box = {""};
  for (int axis = 0; axis < grid->dim; axis++)
    box = kgs_label("%s%s[%g, %g)", box.text, axis ? " x " : "", grid->origin[axis],
                    grid->origin[axis] + grid->length[axis]);
  return box;
}

static KgsPath show_start(const KgsSettings *s, const KgsClaim *claim) {
  if (claim->checkpoint_name)
    return kgs_path("%s, at step %" PRId64, claim->checkpoint_name,
                    claim->checkpoint.figures.clock.step);
  bool formulas = false;
  for (int f = 0; f < KGS_FORMULAS; f++) formulas = formulas || s->formulas[f];
  if (formulas && s->datum == &kgs_zero) return kgs_path("formulas");
  KgsLabel ground = kgs_label("the ground state of mass %g", s->init_ground);
  const char *start = s->datum        ? s->datum->name
                      : s->init_file  ? s->init_file
                      : s->init_waves ? "solitary waves"
                                      : ground.text;
  return kgs_path("%s%s", start, formulas ? ", with formulas" : "");
}

/* Appends "+ 0.5 Lap psi" to one side of an equation, or nothing if the factor is 0. */
static void add_term(KgsLabel *side, double factor, const char *term) {
  if (factor == 0) return;
  const char *sign = side->text[0] ? (factor < 0 ? " - " : " + ") : (factor < 0 ? "-" : "");
  *side = kgs_label("%s%s%s%s", side->text, sign,
                    fabs(factor) == 1 ? "" : kgs_label("%g ", fabs(factor)).text, term);
}

/* factor (−Δ)^power f */
static void add_laplacian(KgsLabel *side, double factor, double power, const char *f) {
  if (power == 1)
    add_term(side, -factor, kgs_label("Lap %s", f).text);
  else
    add_term(side, factor, kgs_label("(-Lap)^%g %s", power, f).text);
}

static void print_equation_of_z(MPI_Comm comm, const KgsModel *model) {
  KgsLabel left = {""}, right = {""};
  add_term(&left, kgs_z_evolves(model), "z_tt/c^2");
  add_term(&left, model->gamma, "z_t/c^2");
  add_laplacian(&left, 1, model->r, "z");
  add_term(&left, model->m == model->c ? 1 : kgs_square(model->m),
           model->m == model->c ? "c^2 z" : "z");
  add_term(&right, model->g, "|psi|^2");
  add_laplacian(&right, model->g_gradient, 1, "|psi|^2");
  KgsLabel remark = model->reach > 0
                        ? kgs_label(", as in free space within a ball of diameter %g", model->reach)
                        : kgs_label("%s", kgs_z_lacks_mean(model) ? ", less its mean" : "");
  kgs_say(comm, "           %s = %s%s", left.text, right.text[0] ? right.text : "0", remark.text);
}

static void print_system(MPI_Comm comm, const KgsSettings *s) {
  const KgsModel *model = &s->model;
  bool has_z = kgs_z_evolves(model) || model->g != 0 || model->g_gradient != 0;
  kgs_say(comm, "  system   c = %g, dispersion = %g%s%s", model->c, model->alpha,
          model->nu > 0 ? kgs_label(", damping_psi = %g", model->nu).text : "",
          model->gamma > 0 ? kgs_label(", damping_z = %g", model->gamma).text : "");
  if (has_z) print_equation_of_z(comm, model);
  KgsLabel left = {"i psi_t"};
  add_laplacian(&left, -model->alpha, model->s, "psi");
  add_term(&left, has_z, "z psi");
  add_term(&left, -(double)model->has_potential, "V psi");
  add_term(&left, -model->beta, "|psi|^2 psi");
  add_term(&left, model->nu, "i psi");
  kgs_say(comm, "           %s = 0", left.text);
  if (!s->potential) return;
  KgsText values = {0};
  for (const KgsConstant *c = s->constants.of; c < s->constants.of + s->constants.count; c++)
    if (kgs_mentions(s->potential, c->name)) kgs_append(&values, ", %s = %g", c->name, c->value);
  kgs_say(comm, "           V = %s%s", kgs_show_excerpt(s->potential).text,
          values.data ? values.data : "");
  free(values.data);
}

static void print_layers(MPI_Comm comm, const KgsSettings *s) {
  const KgsLayers *layers = &s->model.layers;
  for (int axis = 0; axis < s->grid.dim; axis++)
    if (layers->width[axis] > 0)
      kgs_say(comm, "           absorbing within %g of both ends of x%d, at a rate of up to %g",
              layers->width[axis], axis + 1, layers->rate[axis]);
  if (kgs_strongest_rate(layers) > 0 && s->tolerance > 0)
    kgs_say(comm, "           the tolerance covers the layers only to about %g of what they absorb",
            fmax(s->tolerance, 1e-4));
}

static void print_scheme(MPI_Comm comm, const KgsSettings *s) {
  KgsCandidates schemes = kgs_schemes_of(s);
  const KgsScheme *first = schemes.of[0];
  KgsLabel names = kgs_label("%s", first->name);
  unsigned traits = first->traits;
  for (int i = 1; i < schemes.count; traits &= schemes.of[i++]->traits)
    names = kgs_label("%s or %s", names.text, schemes.of[i]->name);
  KgsLabel about = kgs_is_paper_system(&s->model)
                       ? kgs_label("%s", first->summary)
                       : kgs_label("order %d%s", kgs_scheme_order(first, &s->model),
                                   kgs_z_evolves(&s->model) ? " at fixed c" : "");
  bool keeps_mass = traits & KGS_KEEPS_MASS && !s->space.dealias && kgs_loss_rate(&s->model) == 0;
  kgs_say(comm, "  scheme   %s: %s%s%s", names.text,
          schemes.count == 1 ? about.text : "whichever is cheaper",
          keeps_mass ? ", conserves mass" : "",
          traits & KGS_FILTERS && !s->filter ? ", unfiltered" : "");
}

static KgsLabel show_steps(const KgsSettings *s, int64_t steps) {
  KgsLabel bound =
      isinf(s->timing.dt) ? kgs_label("%s", "") : kgs_label(" of at most %g", s->timing.dt);
  return s->tolerance > 0 ? kgs_label("steps%s for a tolerance of %g", bound.text, s->tolerance)
                          : kgs_label("%" PRId64 " step%s%s", steps, plural(steps), bound.text);
}

void kgs_print_summary(const KgsSettings *s, const KgsClaim *claim, int ranks) {
  MPI_Comm comm = claim->comm;
  const KgsGrid *grid = &s->grid;
  KgsClock first = kgs_first_clock(s, claim), last = kgs_clock_at_end(first, &s->timing);
  int64_t steps = last.step - first.step, snapshots = last.snapshots - first.snapshots;
  kgs_say(comm, "kgs %s on %d rank%s of %d thread%s", kgs_version(), ranks, plural(ranks),
          s->space.threads, plural(s->space.threads));
  print_system(comm, s);
  kgs_say(comm, "  grid     %s on %s%s", kgs_show_points(grid).text, show_box(grid).text,
          s->space.dealias ? ", dealiased" : "");
  print_layers(comm, s);
  print_scheme(comm, s);
  if (s->space.dealias)
    kgs_say(comm,
            "           with -dealias, mass and order hold only while it cuts next to nothing");
  kgs_say(comm, "  start    %s%s", show_start(s, claim).text,
          s->resume && !claim->checkpoint_name ? ", since there is nothing to resume" : "");
  kgs_say(comm, "  time     %g to %g in %s, %" PRId64 " snapshot%s", (double)kgs_clock_time(&first),
          s->timing.t_end, show_steps(s, steps).text, snapshots, plural(snapshots));
  kgs_say(comm, "  output   %s", s->output);
  kgs_print_reduced(comm, s, last.step);
}

/* The share of the ranks' time that goes into work, when the thickest slab decides. */
static double efficiency(int64_t planes, int64_t ranks) {
  return (double)planes / (double)(kgs_ceil_div(planes, ranks) * ranks);
}

/* The nearest count in one direction that divides the planes well and leaves no rank idle, or 0. */
static int64_t good_count(int64_t planes, int ranks, int direction) {
  for (int64_t count = kgs_min(ranks + direction, planes); count >= 1 && count <= planes;
       count += direction)
    if (efficiency(planes, count) >= 0.97 && (count - 1) * kgs_ceil_div(planes, count) < planes)
      return (count - ranks) * direction > 0 ? count : 0;
  return 0;
}

void kgs_warn_about_slabs(MPI_Comm comm, const KgsGrid *grid, int ranks) {
  if (grid->dim == 1) {
    if (ranks > 1) kgs_warn(comm, "a 1D run computes on one rank, and the others sit idle");
    return;
  }
  KgsShare planes = kgs_layout(grid, ranks, 0, 1).planes;
  int idle = ranks - planes.owners;
  if (idle == 0 && efficiency(planes.total, ranks) >= 0.85) return;
  int64_t fewer = good_count(planes.total, ranks, -1), more = good_count(planes.total, ranks, 1);
  KgsLabel trouble = idle > 0 ? kgs_label("%d of the %d ranks would sit idle", idle, ranks)
                              : kgs_label("the slabs of %d ranks are uneven", ranks);
  kgs_warn(comm,
           "%s, as the last axis has the length %" PRId64 "; try a rank count of %" PRId64
           "%s, and "
           "-threads for further cores",
           trouble.text, planes.total, fewer, more ? kgs_label(" or %" PRId64, more).text : "");
}

/* mpirun binds a rank to one core unless told otherwise, and then its threads take turns. */
void kgs_warn_about_cores(MPI_Comm comm, int threads) {
  if (kgs_any(comm, omp_get_num_procs() < threads))
    kgs_warn(comm,
             "a rank has fewer cores than its %d threads; give it more with mpirun --map-by "
             "slot:PE=%d or srun --cpus-per-task=%d",
             threads, threads, threads);
}

static void print_slabs(MPI_Comm comm, const KgsLayout *layout, int ranks) {
  const KgsShare *planes = &layout->planes;
  if (layout->grid.dim == 1) {
    kgs_say(comm, "  slabs    the whole line on rank 0");
    return;
  }
  int64_t whole = planes->total / planes->block, rest = planes->total % planes->block;
  kgs_say(comm, "  slabs    %" PRId64 " of %" PRId64 " plane%s along x%d%s%s", whole, planes->block,
          plural(planes->block), layout->grid.dim,
          rest ? kgs_label(", 1 of %" PRId64, rest).text : "",
          ranks > planes->owners ? kgs_label(", %d empty", ranks - planes->owners).text : "");
}

static void foresee_waves(MPI_Comm comm, const KgsSettings *s) {
  KgsDatumContext context = kgs_datum_context(s);
  KgsWaves waves = {0};
  if (kgs_waves_read(s->init_waves, &context, &waves) == KGS_OK) {
    kgs_print_waves(comm, &waves);
    kgs_waves_foresee(comm, &waves, &context);
  }
  free(waves.of);
}

KgsStatus kgs_dry_run(const KgsSettings *s, const KgsClaim *claim, int ranks) {
  MPI_Comm comm = claim->comm;
  const KgsGrid *grid = &s->grid;
  KgsLayout layout = kgs_layout(grid, ranks, 0, s->space.threads);
  kgs_print_summary(s, claim, ranks);
  if (s->init_waves && !claim->checkpoint_name) foresee_waves(comm, s);
  print_slabs(comm, &layout, ranks);

  double own = kgs_resident_bytes(), most = own + kgs_run_bytes(s, claim, ranks, 0), total = 0;
  for (int rank = 0; rank < ranks; rank++) total += own + kgs_run_bytes(s, claim, ranks, rank);
  kgs_say(comm, "  memory   %s per rank, %s in all", kgs_show_bytes(most).text,
          kgs_show_bytes(total).text);

  KgsDiskNeeds disk = kgs_disk_needs(s, claim);
  kgs_say(comm, "  disk     up to %s: %s per snapshot, and three checkpoints of %s at a time",
          kgs_show_bytes(disk.total).text, kgs_show_bytes(disk.snapshot).text,
          kgs_show_bytes(disk.checkpoint).text);

  kgs_warn_about_disk(s, claim);
  kgs_warn_about_slabs(comm, grid, ranks);
  if (kgs_layout_check(&layout) != KGS_OK || kgs_claim_check(claim, s) != KGS_OK)
    kgs_warn(comm, "%s", kgs_error_message());
  return KGS_OK;
}
