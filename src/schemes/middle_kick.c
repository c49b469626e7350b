#include "schemes/middle_kick.h"

#include "spectral/gradient.h"

/* Within a step there is no preview, and ψ̂ is in flight. While B takes the channel of Θ, the plain
 * kick's Θ waits in an array of its own, or in that of G if there is no G. */
// clang-format off
#define WORK(NEW, REUSE)                                                                           \
  NEW(RealSpectrum, OWN_THETA_HAT)                REUSE(RealSpectrum, SPARE_THETA_HAT, KGS_U_PREVIEW) \
  REUSE(ComplexChannel, G_WITHIN, KGS_U_PREVIEW)  REUSE(RealChannel, B_WITHIN, KGS_VIA)            \
  REUSE(ComplexChannel, G_ACROSS, KGS_PSI_HAT)    REUSE(RealChannel, B_ACROSS, KGS_VIA_IM)
KGS_DECLARE(WORK, KGS_COMMON_END);
// clang-format on

#define G ((KgsComplexGradient){G_WITHIN, G_ACROSS})
#define B ((KgsRealGradient){B_WITHIN, B_ACROSS})
#define THETA_HAT(k) ((k)->has_G ? OWN_THETA_HAT : SPARE_THETA_HAT)

KgsMiddleKick kgs_middle_kick(const KgsFilon *filon, const KgsModel *model, int dim,
                              KgsNeeds *needs) {
  bool paper = kgs_is_paper_system(model);
  KgsMiddleKick k = {filon, kgs_z_evolves(model), !(filon->does_without_B && paper),
                     .smoothing = kgs_new_real_symbol(needs)};
  k.wave_smoothing = k.has_G && !paper ? kgs_new_real_symbol(needs) : k.smoothing;
  if (k.has_G) k.p = kgs_new_real_symbol(needs);
  if (k.has_B) k.R = kgs_new_real_symbol(needs);
  if (k.has_G && k.has_B) {
    k.U = kgs_new_real_symbol(needs);
    needs->arrays = WORK_END;
  }
  int gradient_lanes = (2 * k.has_G + k.has_B) * dim;
  needs->stages = gradient_lanes + (k.has_B ? 0 : 2); // without B, ψ travels with them
  needs->slopes = k.has_B && model->has_potential;
  needs->cost += gradient_lanes;
  return k;
}

/* n is 1 where the two smoothings share their table. */
void kgs_set_middle_kick(const KgsEntry *at, const KgsMiddleKick *k, const KgsFilonSymbols *s,
                         int node) {
  kgs_set(at, k->wave_smoothing, s->smoothing * s->n);
  kgs_set(at, k->smoothing, s->smoothing);
  if (k->has_G) kgs_set(at, k->p, creal(s->p[node]));
  if (k->has_B) kgs_set(at, k->R, s->R_tilde);
  if (k->has_G && k->has_B) kgs_set(at, k->U, creal(s->U[node]));
}

/* Kicks û, adds its part to `angle`, and sends G. */
KGS_INLINE void send_G(KgsChunk *chunk, const KgsMiddleKick *k, const double *rho, double *angle) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), wave = kgs_complex_scratch(chunk);
  const double *p = kgs_at(chunk, k->p), *A = kgs_at(chunk, k->A);
  const double *smoothing = kgs_at(chunk, k->wave_smoothing);
  KGS_EACH (i, chunk) {
    double push = A[i] * p[i] * rho[i];
    kgs_put(wave, i, smoothing[i] * CMPLX(u.re[i], u.im[i] - push / 2));
    u.im[i] -= push;
    angle[i] += p[i] * u.re[i];
  }
  if (k->has_B) {
    const double *U = kgs_at(chunk, k->U);
    KGS_EACH (i, chunk) wave.re[i] -= smoothing[i] * U[i] * rho[i];
  }
  kgs_send_gradient(chunk, wave, G);
}

/* The plain kick. Sends G and B, or G and Θ. */
KGS_KERNEL static void send_gradients(KgsChunk *chunk, const KgsMiddleKick *k) {
  const double *rho = kgs_at(chunk, KGS_RHO), *g = kgs_at(chunk, k->g);
  double *angle = k->has_B ? kgs_at(chunk, THETA_HAT(k)) : kgs_scratch(chunk);
  KGS_EACH (i, chunk) angle[i] = g[i] * rho[i];
  if (k->has_G) send_G(chunk, k, rho, angle);
  if (!k->has_B) {
    kgs_copy(chunk, angle, kgs_at(chunk, KGS_THETA));
    return;
  }
  const double *R = kgs_at(chunk, k->R), *smoothing = kgs_at(chunk, k->smoothing);
  double *follower = kgs_scratch(chunk);
  KGS_EACH (i, chunk) follower[i] = smoothing[i] * R[i] * rho[i];
  kgs_send_real_gradient(chunk, follower, B);
}

/* Along one axis: adds to Θ, and turns G into ρ (f_c + i f_s) and B into ρ f_0. */
KGS_INLINE void make_flux(const KgsChunk *chunk, KgsGradientWeights M, KgsComplexes psi,
                          const KgsComplexes *wave, double *b, double *theta) {
  KGS_EACH (i, chunk) {
    double complex G_l = wave ? kgs_get(*wave, i) : 0;
    double B_l = b ? b[i] : 0, rho = kgs_abs2(kgs_get(psi, i));
    double f_c = M.c * creal(G_l) + M.x * B_l, f_s = M.s * cimag(G_l);
    double f_0 = M.x * creal(G_l) + M.zero * B_l;
    theta[i] += f_c * creal(G_l) + f_s * cimag(G_l) + f_0 * B_l;
    if (wave) kgs_put(*wave, i, rho * CMPLX(f_c, f_s));
    if (b) b[i] = rho * f_0;
  }
}

/* Turns ψ by the part of Θ that is known on the grid. Without B that is all of it. */
KGS_KERNEL static void make_fluxes(KgsChunk *chunk, const KgsMiddleKick *k, KgsGradientWeights M,
                                   KgsKick kick) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI);
  double *theta = k->has_B ? kgs_scratch(chunk) : kgs_at(chunk, KGS_THETA);
  if (k->has_B)
    KGS_EACH (i, chunk) theta[i] = 0;
  for (int l = 0; l < chunk->space->layout.grid.dim; l++) {
    double *b = k->has_B ? kgs_real_component(chunk, B, l) : NULL;
    if (b && kick.V) kgs_add_potential_slope(chunk, kick.V, l, -1, b);
    if (!k->has_G) { // each of the three cases is compiled apart
      if (b) make_flux(chunk, M, psi, NULL, b, theta);
      continue;
    }
    KgsComplexes wave = kgs_component(chunk, G, l);
    if (b)
      make_flux(chunk, M, psi, &wave, b, theta);
    else
      make_flux(chunk, M, psi, &wave, NULL, theta);
  }
  kick.V = k->has_B ? NULL : kick.V; // the last sweep adds it
  kgs_turn_psi(chunk, kick, psi, theta, k->has_B ? psi : kgs_at(chunk, KGS_VIA));
}

/* Gives û and Θ the divergence of the fluxes, drifts û and sends Θ. */
KGS_KERNEL static void take_divergence(KgsChunk *chunk, const KgsMiddleKick *k) {
  double *theta = NULL;
  if (k->has_B) {
    const double *D_0 = kgs_real_divergence(chunk, B), *so_far = kgs_at(chunk, THETA_HAT(k));
    const double *R = kgs_at(chunk, k->R), *smoothing = kgs_at(chunk, k->smoothing);
    theta = kgs_at(chunk, KGS_THETA);
    KGS_EACH (i, chunk) theta[i] = so_far[i] - 2 * smoothing[i] * R[i] * D_0[i];
  }
  if (!k->has_G) return;
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), E = kgs_at(chunk, k->E), D = kgs_divergence(chunk, G);
  const double *A = kgs_at(chunk, k->A), *smoothing = kgs_at(chunk, k->wave_smoothing);
  KGS_EACH (i, chunk) {
    double complex gain = kgs_times_i(2 * A[i] * smoothing[i] * kgs_get(D, i));
    kgs_put(u, i, kgs_get(E, i) * (kgs_get(u, i) + gain));
  }
  if (!theta) return;
  const double *U = kgs_at(chunk, k->U);
  KGS_EACH (i, chunk) theta[i] += 2 * smoothing[i] * U[i] * D.re[i];
}

void kgs_take_middle_kick(const KgsStep *step, const KgsMiddleKick *k, KgsKick kick) {
  KgsSpace *space = step->space;
  KgsGradientWeights M = kgs_gradient_weights(k->filon, step);
  KgsLanes gradients = KGS_TOGETHER(k->has_G ? kgs_gradient_lanes(space, G) : 0,
                                    k->has_B ? kgs_real_gradient_lanes(space, B) : 0);
  KgsLanes early_theta = k->has_B ? 0 : KGS_THETA.lanes, early_psi = k->has_B ? 0 : KGS_VIA.lanes;

  KGS_SWEEP(kgs_over_modes(space, KGS_RHO.lanes, gradients | early_theta),
            send_gradients(chunk, k));
  KGS_SWEEP(kgs_over_points(space, gradients | early_theta, gradients | early_psi),
            make_fluxes(chunk, k, M, kick));
  KGS_SWEEP(kgs_over_modes(space, gradients, k->has_B ? KGS_THETA.lanes : 0),
            take_divergence(chunk, k));
  if (k->has_B) kgs_send_kicked_psi(space, kick);
}
