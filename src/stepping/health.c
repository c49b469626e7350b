#include "stepping/health.h"

#include "model/dealias.h"

static const double COARSE_TAIL = 1e-4, LARGE_DRIFT = 1e-3;

static void tell_of_drift(KgsHealth *h, const KgsStepper *stepper, double share, double t) {
  h->told_of_drift = true;
  KgsLabel better = {""};
  if (!(stepper->scheme->traits & KGS_FILTERS))
    better = kgs_label(", or a scheme that suits long runs, such as -scheme filon4 or lobatto7");
  else if (!stepper->step.filter)
    better = kgs_label(", or -filter true");
  kgs_warn(stepper->step.space->comm,
           "by t = %g the energy has drifted by %.1e of the size of its terms, so the step is too "
           "long for this run; use a smaller %s%s",
           t, share, h->step_option, better.text);
}

static void tell_of_tail(KgsHealth *h, MPI_Comm comm, bool started, double tail, double t) {
  h->told_of_grid = true;
  kgs_warn(comm,
           "the %s not resolved at t = %g: the top third of the modes holds %.1e of the norm (the "
           "column tail), so the grid is too coarse; use a finer -grid",
           started ? "solution is" : "initial data are", t, tail);
}

static void check_products(KgsHealth *h, KgsSpace *space, double weight, double t) {
  double share = kgs_cut_of_products(space);
  if (!(weight * share > COARSE_TAIL)) return;
  h->told_of_grid = true;
  kgs_warn(space->comm,
           "at t = %g, -dealias cuts %.1e of the nonlinear terms, so the run loses mass and its "
           "order falls to 1; use a finer -grid, or drop -dealias",
           t, share);
}

/* Of the norm, under dissipation. The last traces of a wave need not be resolved. */
static double share_left(const KgsHealth *h, const KgsInvariants *now) {
  double left = h->first_mass > 0 ? now->mass / h->first_mass : now->energy / h->first_energy;
  return sqrt(fmin(left, 1));
}

void kgs_health_check(KgsHealth *h, const KgsStepper *stepper, const KgsObservation *seen,
                      double t) {
  KgsSpace *space = stepper->step.space;
  bool comparable = h->conserves && stepper->scheme && stepper->scheme != &kgs_limit;
  double drift = comparable ? fabs(seen->invariants.energy - h->first_energy) : 0;
  double tail = seen->invariants.tail, weight = h->conserves ? 1 : share_left(h, &seen->invariants);
  if (comparable && !h->told_of_drift && drift > LARGE_DRIFT * seen->energy_scale)
    tell_of_drift(h, stepper, drift / seen->energy_scale, t);
  if (h->told_of_drift || h->told_of_grid) return;
  if (space->options.dealias) {
    check_products(h, space, weight, t);
  } else if (weight * tail > COARSE_TAIL && 10 * drift < seen->tail_energy) {
    tell_of_tail(h, space->comm, stepper->scheme != NULL, tail, t);
  } else if (weight * tail > fmax(COARSE_TAIL, h->doubtful_tail)) {
    if (h->doubtful_tail == 0) h->doubtful_since = t;
    h->doubtful_tail = tail;
  }
}

void kgs_health_check_cut(KgsHealth *h, MPI_Comm comm, double share) {
  if (!(share > COARSE_TAIL)) return;
  h->told_of_grid = true;
  kgs_warn(comm,
           "-dealias cuts %.1e of the norm from the initial state, and the run will lose mass and "
           "order; use a finer -grid, or drop -dealias",
           share);
}

void kgs_health_check_reach(KgsHealth *h, MPI_Comm comm, double tolerance, double hidden_rate) {
  if (h->told_of_round_off || hidden_rate <= 5 * tolerance) return;
  h->told_of_round_off = true;
  kgs_warn(comm,
           "round-off puts -tolerance %g out of reach: it hides errors below %.0e per unit of "
           "time, so the run goes on at about that",
           tolerance, hidden_rate);
}

void kgs_health_conclude(KgsHealth *h, MPI_Comm comm) {
  if (h->told_of_drift || h->told_of_grid || h->doubtful_tail == 0) return;
  h->told_of_grid = true;
  kgs_warn(comm,
           "since t = %g the top third of the modes has held up to %.1e of the norm (the column "
           "tail), and the energy has drifted along with it; try a smaller %s, and if the tail "
           "stays, more points",
           h->doubtful_since, h->doubtful_tail, h->step_option);
}
