#include "schemes/filon.h"

#include "schemes/middle_kick.h"

/* A Filon scheme in a given model, with the places of its symbols. Past the middle, drifts mirror
 * those before it, and kicks have the conjugate p. */
typedef struct {
  const KgsFilon *filon;
  int m;
  int middle;   /* the node with gradient terms, or −1 */
  bool evolves; /* z; if not, there is only g */
  KgsRealSymbol A, g[KGS_MOST_NODES];
  KgsComplexSymbol p[KGS_MOST_NODES / 2 + 1], E[KGS_MOST_NODES / 2];
  KgsMiddleKick middle_kick;
  KgsNeeds needs;
} Plan;

static Plan plan_of(const KgsScheme *scheme, const KgsModel *model, int dim) {
  const KgsFilon *filon = scheme->coefficients;
  int m = filon->m;
  Plan p = {filon, m, m % 2 && model->s == 1 ? m / 2 : -1, kgs_z_evolves(model),
            .needs = kgs_needs_of_psi_drifts(model, m / 2)};
  p.needs.cost = KGS_COST_OF_KICK * (m - 1);
  for (int j = 0; j < m; j++) p.g[j] = kgs_new_real_symbol(&p.needs);
  if (p.evolves) {
    p.A = kgs_new_real_symbol(&p.needs);
    for (int j = 0; 2 * j < m && j != p.middle; j++) p.p[j] = kgs_new_complex_symbol(&p.needs);
    for (int j = 0; j < m / 2; j++) p.E[j] = kgs_new_complex_symbol(&p.needs);
  }
  if (p.middle > 0) {
    p.middle_kick = kgs_middle_kick(filon, model, dim, &p.needs);
    p.middle_kick.A = p.A;
    p.middle_kick.g = p.g[p.middle];
    p.middle_kick.E = p.E[p.middle - 1];
  }
  return p;
}

static Plan plan_of_step(const KgsStep *step) {
  return plan_of(step->scheme, &step->model, step->space->layout.grid.dim);
}

KgsNeeds kgs_filon_needs(const KgsScheme *scheme, const KgsModel *model, int dim) {
  return plan_of(scheme, model, dim).needs;
}

static void symbols(const KgsEntry *at, const KgsFilonStep *filon, const Plan *p) {
  KgsFilonSymbols s;
  kgs_filon_symbols(filon, at->K, &s);
  for (int j = 0; j < p->m; j++) kgs_set(at, p->g[j], s.g[j]);
  if (p->middle > 0) kgs_set_middle_kick(at, &p->middle_kick, &s, p->middle);
  if (!p->evolves) return;
  kgs_set(at, p->A, s.A);
  for (int j = 0; 2 * j < p->m && j != p->middle; j++) kgs_set(at, p->p[j], s.p[j]);
  for (int j = 0; j < p->m / 2; j++) kgs_set(at, p->E[j], s.E[j]);
}

void kgs_filon_tabulate(const KgsStep *step) {
  Plan p = plan_of_step(step);
  KgsFilonStep filon = kgs_filon_step(p.filon, step);
  for (int j = 0; j < p.m / 2; j++) kgs_set_psi_drift(step, j, filon.drifts[j]);
  KGS_TABULATE(step->space, symbols(at, &filon, &p));
}

/* A plain kick: that of a node up to the middle, that of its mirror image, or both at once, as at
 * the ends of two steps. Each weight is 0 or 1. */
typedef struct {
  int node;
  double own, mirror;
} Kicks;

/* Receives ρ̂ and sends Θ. The kicked û goes to `kicked`. */
KGS_INLINE void kick_modes(KgsChunk *chunk, const Plan *p, Kicks k, KgsComplexSpectrum kicked) {
  const double *g_own = kgs_at(chunk, p->g[k.own ? k.node : p->m - 1 - k.node]);
  const double *g_mirror = k.own && k.mirror ? kgs_at(chunk, p->g[p->m - 1 - k.node]) : g_own;
  const double *rho = kgs_at(chunk, KGS_RHO);
  double *theta = kgs_at(chunk, KGS_THETA);
  if (!p->evolves) {
    KGS_EACH (i, chunk) theta[i] = (k.mirror * g_mirror[i] + k.own * g_own[i]) * rho[i];
    return;
  }
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), p_own = kgs_at(chunk, p->p[k.node]);
  KgsComplexes to = kicked.array == KGS_U_HAT.array ? u : kgs_at(chunk, kicked);
  const double *A = kgs_at(chunk, p->A);
  KGS_EACH (i, chunk) {
    double complex q = kgs_get(p_own, i), both = k.mirror * conj(q) + k.own * q, w = kgs_get(u, i);
    double g = k.mirror * g_mirror[i] + k.own * g_own[i] + k.mirror * k.own * A[i] * cimag(q * q);
    kgs_put(to, i, kgs_kicked_u(w, rho[i], A[i], both));
    theta[i] = kgs_kick_angle(w, rho[i], both, g);
  }
}

KGS_KERNEL static void kick_and_drift(KgsChunk *chunk, const Plan *p, Kicks kicks, int drift) {
  kick_modes(chunk, p, kicks, KGS_U_HAT);
  if (!p->evolves) return;
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), E = kgs_at(chunk, p->E[drift]);
  KGS_EACH (i, chunk) kgs_put(u, i, kgs_get(E, i) * kgs_get(u, i));
}

KGS_KERNEL static void kick_into_preview(KgsChunk *chunk, const Plan *p) {
  kick_modes(chunk, p, (Kicks){.mirror = 1}, KGS_U_PREVIEW);
}

void kgs_filon_advance(const KgsStep *step) {
  KgsSpace *space = step->space;
  Plan p = plan_of_step(step);
  for (int j = 0; j < p.m - 1; j++) {
    int node = kgs_mirrored(j, p.m);
    Kicks kicks = {node, node == j, node != j || (j == 0 && step->pending)};
    double W = (kicks.own + kicks.mirror) * kgs_lobatto_weight(p.m, p.filon->nodes[j]);
    KgsKick kick = kgs_begin_kick(step, (1 + p.filon->nodes[j]) / 2, step->tau * W);
    if (j == 0)
      kgs_send_psi(step, 0);
    else
      kgs_send_drifted_psi(step, kgs_mirrored(j - 1, p.m - 1));
    kgs_send_density(space);
    if (j == p.middle) {
      kgs_take_middle_kick(step, &p.middle_kick, kick);
      continue;
    }
    KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes),
              kick_and_drift(chunk, &p, kicks, kgs_mirrored(j, p.m - 1)));
    kgs_send_kicked_psi(space, kick);
  }
}

void kgs_filon_close(const KgsStep *step) {
  KgsSpace *space = step->space;
  Plan p = plan_of_step(step);
  kgs_send_psi(step, 0);
  kgs_send_density(space);
  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, KGS_THETA.lanes), kick_into_preview(chunk, &p));
  kgs_preview_kicked_psi(space, kgs_begin_kick(step, 0, step->tau * kgs_lobatto_weight(p.m, 1)));
}
