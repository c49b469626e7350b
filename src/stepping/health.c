#include "stepping/health.h"

#include "model/validity.h"

static const double LARGE_DRIFT = 1e-3, MUCH_STRAY = 1e-3, LARGE_COUPLING = 0.1;

/* Whether a fault of this size is to be told of now. */
static bool is_news(double *told, double size, double threshold) {
  if (!(size > fmax(threshold, 10 * *told))) return false;
  *told = size;
  return true;
}

static void tell_of_drift(const KgsHealth *h, const KgsStep *step, double share) {
  const char *better = !(step->scheme->traits & KGS_FILTERS)
                           ? ", or a scheme that suits long runs, such as the default"
                       : !step->filter ? ", or -filter true"
                                       : "";
  kgs_warn(step->space->comm,
           "by t = %g the energy has drifted by %.1e of the size of its terms, so the step is too "
           "long for this run; use a smaller %s%s",
           (double)step->t, share, h->step_option, better);
}

static void check_products(KgsHealth *h, const KgsStep *step, double weight) {
  double share = kgs_cut_of_products(step->space, &step->model, step->potential);
  if (h->told_of_grid && h->told.cut == 0) h->told.cut = fmax(weight * share, KGS_COARSE_TAIL);
  if (!is_news(&h->told.cut, weight * share, KGS_COARSE_TAIL)) return;
  kgs_warn(step->space->comm,
           "at t = %g, -dealias cuts %.1e of the nonlinear terms, so the run loses mass and its "
           "order falls to 1; use a finer -grid, or drop -dealias",
           (double)step->t, share);
}

static void check_tail(KgsHealth *h, const KgsStep *step, double tail, double weight,
                       bool is_the_grids) {
  if (h->told_of_grid && h->told.tail == 0) h->told.tail = fmax(weight * tail, KGS_COARSE_TAIL);
  if (h->told_of_grid || (is_the_grids && h->told.drift == 0)) {
    if (!is_news(&h->told.tail, weight * tail, KGS_COARSE_TAIL)) return;
    h->told_of_grid = true;
    kgs_warn(
        step->space->comm,
        "the %s not resolved at t = %g: the top third of the modes holds %.1e of the norm (the "
        "column tail), so the grid is too coarse; use a finer -grid",
        step->scheme ? "solution is" : "initial data are", (double)step->t, tail);
  } else if (weight * tail > fmax(KGS_COARSE_TAIL, h->doubtful_tail)) {
    if (h->doubtful_tail == 0) h->doubtful_since = (double)step->t;
    h->doubtful_tail = tail;
  }
}

static void check_isolation(KgsHealth *h, const KgsStep *step, double max_psi) {
  double share = kgs_stray_mass(step->space, &step->model, max_psi);
  if (!is_news(&h->told.stray, share, MUCH_STRAY)) return;
  kgs_warn(step->space->comm,
           "at t = %g, %.1e of the mass lies outside a ball of diameter %g within the box, so "
           "-isolated does not give it the field of free space; use a larger -length, with the "
           "matter in its middle",
           (double)step->t, share, step->model.reach);
}

/* The limit drops the part Rρ of z, and the phase that z gives ψ: Rρt, and z/Ω from the carrier. */
static void check_coupling(KgsHealth *h, const KgsStep *step, const KgsInvariants *now) {
  if (now->max_psi == 0) return;
  KgsMode mean = kgs_mode(&step->model, 0);
  double follower = mean.R * kgs_square(now->max_psi);
  double effect = fmax(follower * fabs((double)step->t - h->first_t) + now->max_z / mean.Omega,
                       follower / (now->max_z + now->max_psi));
  if (!is_news(&h->told.coupling, fmin(effect, 1), LARGE_COUPLING)) return;
  kgs_warn(step->space->comm,
           "-scheme %s drops the coupling of z and psi, which by t = %g would change this solution "
           "by about %.0f%%; use another scheme, unless the limit itself is what you want",
           step->scheme->name, (double)step->t, 100 * fmin(effect, 1));
}

/* Of the norm, under dissipation. The last traces of a wave need not be resolved. */
static double share_left(const KgsHealth *h, const KgsInvariants *now) {
  double left = h->first_mass > 0 ? now->mass / h->first_mass : now->energy / h->first_energy;
  return h->conserves ? 1 : sqrt(fmin(left, 1));
}

void kgs_health_check(KgsHealth *h, const KgsStepper *stepper, const KgsObservation *seen) {
  const KgsStep *step = &stepper->step;
  const KgsInvariants *now = &seen->invariants;
  h->largest_tail = fmax(h->largest_tail, now->tail);
  h->keeps_energy =
      h->conserves && !kgs_potential_names_t(step->potential) && seen->unforced < 1e-10;
  if (h->is_silent) return;
  bool other_equations = step->scheme && step->scheme->traits & KGS_DROPS_COUPLING;
  bool comparable = h->keeps_energy && step->scheme && !other_equations;
  double drift = comparable ? fabs(now->energy - h->first_energy) : 0, weight = share_left(h, now);
  if (comparable && is_news(&h->told.drift, drift / seen->energy_scale, LARGE_DRIFT))
    tell_of_drift(h, step, h->told.drift);
  if (!step->space->options.dealias)
    check_tail(h, step, now->tail, weight, 10 * drift < seen->tail_energy);
  else if (h->told.drift == 0 || h->told.cut > 0)
    check_products(h, step, weight);
  if (step->model.reach > 0) check_isolation(h, step, now->max_psi);
  if (other_equations) check_coupling(h, step, now);
}

void kgs_health_check_dropped(KgsHealth *h, MPI_Comm comm, KgsDropped dropped) {
  if (h->is_silent) return;
  if (dropped.mean > 1e-6)
    kgs_warn(comm,
             "with -z_mass 0 the means of z and z_t are held at 0, so they are dropped from the "
             "initial state (%.1e of its norm); they would only turn the phase of psi",
             dropped.mean);
  if (!(dropped.dealiased > KGS_COARSE_TAIL)) return;
  h->told_of_grid = true;
  kgs_warn(comm,
           "-dealias cuts %.1e of the norm from the initial state, and the run will lose mass and "
           "order; use a finer -grid, or drop -dealias",
           dropped.dealiased);
}

void kgs_health_check_reach(KgsHealth *h, MPI_Comm comm, const KgsControl *c) {
  if (h->is_silent) return;
  if (c->interval <= 1 && c->next_dt > 1.5 * c->dt) return; // a longer step is about to hide less
  if (is_news(&h->told.dealiasing, c->dealiasing, 5 * fmax(c->tolerance, c->round_off)))
    kgs_warn(
        comm,
        "-dealias puts -tolerance %g out of reach: what it cuts adds errors of %.0e per unit of "
        "time; use a finer -grid, or drop -dealias",
        c->tolerance, c->dealiasing);
  if (is_news(&h->told.round_off, c->round_off, 5 * c->tolerance))
    kgs_warn(comm,
             "round-off puts -tolerance %g out of reach: it hides errors below %.0e per unit of "
             "time, so the run goes on at about that",
             c->tolerance, c->round_off);
}

void kgs_health_conclude(KgsHealth *h, MPI_Comm comm) {
  if (h->told.drift > 0 || h->told_of_grid || h->doubtful_tail == 0) return;
  h->told_of_grid = true;
  kgs_warn(comm,
           "since t = %g the top third of the modes has held up to %.1e of the norm (the column "
           "tail), and the energy has drifted along with it; try a smaller %s, and if the tail "
           "stays, more points",
           h->doubtful_since, h->doubtful_tail, h->step_option);
}
