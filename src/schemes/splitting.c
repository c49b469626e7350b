/* Where g = 0 the phase does not depend on ρ. Then z goes to the grid with ψ, and ρ comes back with
 * it, so that a kick takes two sweeps and not four. Either way it takes one complex and one real
 * pair of transforms. */
#include "schemes/splitting.h"

#include "schemes/filter.h"
#include "schemes/kick.h"

#define WORK(NEW, REUSE) REUSE(RealChannel, Z, KGS_U_PREVIEW) REUSE(RealChannel, RHO, Z)
KGS_DECLARE(WORK, KGS_COMMON_END);

static long double weight(const long double *half, int count, int j) {
  int middle = (count - 1) / 2;
  if (kgs_mirrored(j, count) < middle) return half[kgs_mirrored(j, count)];
  long double sum = 0;
  for (int i = 0; i < middle; i++) sum += half[i];
  return count % 2 ? 1 - 2 * sum : 0.5L - sum;
}

long double kgs_kick_weight(const KgsSplitting *s, int j) { return weight(s->b, s->kicks, j); }
long double kgs_drift_weight(const KgsSplitting *s, int j) { return weight(s->a, s->kicks - 1, j); }

/* A splitting in a given model, with the places of its symbols. */
typedef struct {
  const KgsSplitting *weights;
  int drifts, distinct;              /* the later ones mirror the first */
  bool evolves;                      /* z */
  bool has_g;                        /* whether the phase depends on ρ */
  KgsRealSymbol chi, A, g, friction; /* χ, A, g/τb and γ/2Ω */
  KgsComplexSymbol E[KGS_MOST_KICKS / 2];
  KgsNeeds needs;
} Plan;

static Plan plan_of(const KgsScheme *scheme, const KgsModel *model) {
  const KgsSplitting *weights = scheme->coefficients;
  bool evolves = kgs_z_evolves(model), coupled = model->g != 0 || model->g_gradient != 0;
  Plan p = {weights, weights->kicks - 1, weights->kicks / 2, evolves,
            .has_g = model->beta != 0 || (!evolves && coupled)};
  p.needs = kgs_needs_of_psi_drifts(model, p.distinct);
  p.needs.cost = (p.has_g ? KGS_COST_OF_KICK : evolves ? 3 : 2) * p.drifts;
  if (p.has_g) p.g = kgs_new_real_symbol(&p.needs);
  if (!evolves) return p;
  p.chi = kgs_new_real_symbol(&p.needs);
  p.A = kgs_new_real_symbol(&p.needs);
  if (model->gamma != 0) p.friction = kgs_new_real_symbol(&p.needs);
  for (int j = 0; j < p.distinct; j++) p.E[j] = kgs_new_complex_symbol(&p.needs);
  return p;
}

KgsNeeds kgs_splitting_needs(const KgsScheme *scheme, const KgsModel *model, int dim) {
  (void)dim;
  return plan_of(scheme, model).needs;
}

static void symbols(const KgsEntry *at, const KgsStep *step, const Plan *p,
                    const KgsDrift *drifts) {
  const KgsModel *model = &step->model;
  KgsMode mode = kgs_mode(model, at->K);
  KgsWindows window = kgs_step_windows(step, &mode);
  if (p->has_g) kgs_set(at, p->g, window.chi2 * ((p->evolves ? 0 : mode.R) - model->beta));
  if (!p->evolves) return;
  kgs_set(at, p->chi, window.chi);
  kgs_set(at, p->A, mode.A);
  if (model->gamma != 0) kgs_set(at, p->friction, model->gamma / (2 * mode.Omega));
  for (int j = 0; j < p->distinct; j++)
    kgs_set(at, p->E[j], kgs_damped_u_flow(drifts[j], model->gamma, &mode));
}

void kgs_splitting_tabulate(const KgsStep *step) {
  Plan p = plan_of(step->scheme, &step->model);
  KgsDrift drifts[KGS_MOST_KICKS / 2] = {0};
  for (int j = 0; j < p.distinct; j++) {
    drifts[j] = kgs_drift(step, kgs_drift_weight(p.weights, j));
    kgs_set_psi_drift(step, j, drifts[j]);
  }
  KGS_TABULATE(step->space, symbols(at, step, &p, drifts));
}

static double kick_length(const KgsStep *step, const Plan *p, int j) {
  return (double)(step->exact_tau * kgs_kick_weight(p->weights, j));
}

/* The kick of û into the preview, with the drift of that number and into the state otherwise. */
enum { INTO_PREVIEW = -1 };

KGS_INLINE void kick_u(KgsChunk *chunk, const KgsStep *step, const Plan *p, const double *chi,
                       const double *rho, double length, int drift) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT);
  const double *A = kgs_at(chunk, p->A);
#define KICKED CMPLX(u.re[i], u.im[i] - length * chi[i] * A[i] * rho[i]) /* since p is real */
  if (drift == INTO_PREVIEW) {
    KgsComplexes preview = kgs_at(chunk, KGS_U_PREVIEW);
    KGS_EACH (i, chunk) kgs_put(preview, i, KICKED);
    return;
  }
  KgsComplexes E = kgs_at(chunk, p->E[drift]);
  if (step->model.gamma == 0) {
    KGS_EACH (i, chunk) kgs_put(u, i, kgs_get(E, i) * KICKED);
    return;
  }
  const double *friction = kgs_at(chunk, p->friction);
  KGS_EACH (i, chunk) kgs_put(u, i, kgs_get(E, i) * KICKED + friction[i] * E.im[i] * conj(KICKED));
#undef KICKED
}

/* In four sweeps. This one receives ρ̂, kicks û and sends Θ. */
KGS_KERNEL static void kick_by_density(KgsChunk *chunk, const KgsStep *step, const Plan *p,
                                       double length, int drift) {
  const double *rho = kgs_at(chunk, KGS_RHO), *g = kgs_at(chunk, p->g);
  double *theta = kgs_at(chunk, KGS_THETA);
  if (!p->evolves) {
    KGS_EACH (i, chunk) theta[i] = length * g[i] * rho[i];
    return;
  }
  const double *chi = kgs_at(chunk, p->chi), *z = kgs_at(chunk, KGS_U_HAT).re;
  double *angle = kgs_scratch(chunk);
  KGS_EACH (i, chunk) angle[i] = length * (chi[i] * z[i] + g[i] * rho[i]);
  kick_u(chunk, step, p, chi, rho, length, drift);
  kgs_copy(chunk, angle, theta);
}

static void send_angle(const KgsStep *step, const Plan *p, double length, int drift) {
  kgs_send_density(step->space);
  KGS_SWEEP(kgs_over_modes(step->space, KGS_RHO.lanes, KGS_THETA.lanes),
            kick_by_density(chunk, step, p, length, drift));
}

/* In two sweeps, which carry ψ, and z or ρ if z evolves. */
static KgsLanes lanes(const Plan *p) {
  return KGS_TOGETHER(KGS_VIA.lanes, p->evolves ? Z.lanes : 0);
}

KGS_INLINE void send_z(KgsChunk *chunk, const double *chi) {
  const double *z_hat = kgs_at(chunk, KGS_U_HAT).re;
  double *z = kgs_at(chunk, Z);
  KGS_EACH (i, chunk) z[i] = chi[i] * z_hat[i];
}

KGS_KERNEL static void send_first(KgsChunk *chunk, const Plan *p) {
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_PSI_HAT), kgs_at(chunk, KGS_VIA));
  if (p->evolves) send_z(chunk, kgs_at(chunk, p->chi));
}

/* Receives ψ and z, turns the one by the other, and leaves ρ. */
KGS_KERNEL static void kick_by_z(KgsChunk *chunk, const Plan *p, KgsKick kick,
                                 KgsComplexes kicked) {
  KgsComplexes psi = kgs_at(chunk, KGS_VIA);
  double *theta = kgs_scratch(chunk);
  if (p->evolves) {
    const double *z = kgs_at(chunk, Z);
    double *rho = kgs_at(chunk, RHO);
    KGS_EACH (i, chunk) {
      theta[i] = kick.length * z[i];
      rho[i] = kgs_abs2(kgs_get(psi, i));
    }
  } else {
    KGS_EACH (i, chunk) theta[i] = 0;
  }
  kgs_turn_psi(chunk, kick, psi, theta, kicked);
}

/* Receives ψ̂ and ρ̂, finishes a kick of that length, drifts, and leaves the next kick's z. */
KGS_KERNEL static void finish_kick(KgsChunk *chunk, const KgsStep *step, const Plan *p,
                                   double length, int drift, KgsComplexes psi) {
  if (p->evolves) {
    const double *chi = kgs_at(chunk, p->chi);
    kick_u(chunk, step, p, chi, kgs_at(chunk, RHO), length, drift);
    send_z(chunk, chi);
  }
  kgs_drift_psi(chunk, step, drift, kgs_at(chunk, KGS_VIA), psi);
}

KGS_KERNEL static void preview_kicked_u(KgsChunk *chunk, const KgsStep *step, const Plan *p,
                                        double length) {
  kick_u(chunk, step, p, kgs_at(chunk, p->chi), kgs_at(chunk, KGS_RHO), length, INTO_PREVIEW);
}

/* Brings ψ to the grid for a kick: from the state, or after a kick of the length `before` and the
 * drift of that number. */
enum { FROM_STATE = -1 };

static void send_psi(const KgsStep *step, const Plan *p, double before, int drift) {
  KgsSpace *space = step->space;
  if (drift == FROM_STATE && p->has_g)
    kgs_send_psi(step, 0);
  else if (drift == FROM_STATE)
    KGS_SWEEP(kgs_over_modes(space, 0, lanes(p)), send_first(chunk, p));
  else if (p->has_g)
    kgs_send_drifted_psi(step, drift);
  else
    KGS_SWEEP(kgs_over_modes(space, lanes(p), lanes(p)),
              finish_kick(chunk, step, p, before, drift, kgs_at(chunk, KGS_VIA)));
}

/* A step ends with its last kick but one in flight, and its last drift still to come. */
void kgs_splitting_advance(const KgsStep *step) {
  Plan p = plan_of(step->scheme, &step->model);
  double before = kick_length(step, &p, p.drifts - 1);
  long double place = 0;
  int drift = step->in_flight ? 0 : FROM_STATE;
  for (int j = 0; j < p.drifts; place += kgs_drift_weight(p.weights, j++)) {
    send_psi(step, &p, before, drift);
    before = kick_length(step, &p, j) * (j == 0 && step->pending ? 2 : 1);
    drift = kgs_mirrored(j, p.drifts);
    KgsKick kick = kgs_begin_kick(step, place, before);
    if (p.has_g) {
      send_angle(step, &p, kick.length, drift);
      kgs_send_kicked_psi(step->space, kick);
    } else {
      KGS_SWEEP(kgs_over_points(step->space, lanes(&p), lanes(&p)),
                kick_by_z(chunk, &p, kick, kgs_at(chunk, KGS_VIA)));
    }
  }
}

void kgs_splitting_land(const KgsStep *step) {
  Plan p = plan_of(step->scheme, &step->model);
  double length = kick_length(step, &p, p.drifts - 1);
  if (p.has_g)
    kgs_land_psi(step);
  else
    KGS_SWEEP(kgs_over_modes(step->space, lanes(&p), 0),
              finish_kick(chunk, step, &p, length, 0, kgs_at(chunk, KGS_PSI_HAT)));
}

/* The preview takes the place of RHO, so ρ goes another way. */
static void close_by_z(KgsChunk *chunk, const Plan *p, KgsKick kick) {
  kick_by_z(chunk, p, kick, kgs_at(chunk, KGS_PSI));
  if (p->evolves) kgs_copy(chunk, kgs_at(chunk, RHO), kgs_at(chunk, KGS_RHO));
}

void kgs_splitting_close(const KgsStep *step) {
  KgsSpace *space = step->space;
  Plan p = plan_of(step->scheme, &step->model);
  KgsKick kick = kgs_begin_kick(step, 0, kick_length(step, &p, p.drifts));
  send_psi(step, &p, 0, FROM_STATE);
  if (p.has_g) {
    send_angle(step, &p, kick.length, INTO_PREVIEW);
    kgs_preview_kicked_psi(space, kick);
    return;
  }
  KgsLanes rho = p.evolves ? KGS_RHO.lanes : 0;
  KGS_SWEEP(kgs_over_points(space, lanes(&p), rho), close_by_z(chunk, &p, kick));
  if (rho) KGS_SWEEP(kgs_over_modes(space, rho, 0), preview_kicked_u(chunk, step, &p, kick.length));
}
