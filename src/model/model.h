/* The equations, with ρ = |ψ|²,
 *
 *     c⁻² (z_tt + γ z_t) + (−Δ)ʳ z + m² z = (g − g′Δ) ρ
 *     i ψ_t − α (−Δ)ˢ ψ + (z − V(x, t) − βρ) ψ + i ν ψ = 0,
 *
 * and every symbol of a mode. The paper's system has m = c, g = r = s = 1 and g′ = V = β = 0.
 *
 * At a finite c, z evolves: with u = z − i Ω⁻¹ z_t, the first equation is u_t = iΩu − iAρ. At
 * c = ∞, z = [R]ρ is derived from ψ. */
#pragma once

#include "spectral/sweep.h"

/* Absorbing layers; see layers.h. Both are 0 along an axis that stays periodic. */
typedef struct {
  double width[3], rate[3];
} KgsLayers;

typedef struct {
  double c, alpha;
  double m, r, s; /* m is finite even if c is not */
  double g, g_gradient, beta;
  bool has_potential; /* V itself is a table over the points; see potential.h */
  double nu, gamma;
  KgsLayers layers;

  /* For the field of free space: the distance D at which Green's function is cut off, or 0. */
  double reach;
  int dim;
} KgsModel;

static inline KgsModel kgs_paper_model(double c, double alpha) {
  return (KgsModel){.c = c, .alpha = alpha, .m = c, .r = 1, .s = 1, .g = 1};
}

/* Gives z the field of free space on this grid. */
void kgs_isolate(KgsModel *model, const KgsGrid *grid);

KgsStatus kgs_model_check(const KgsModel *model);

/* With any α, damping and layers. */
bool kgs_is_paper_system(const KgsModel *model);

KGS_INLINE bool kgs_z_evolves(const KgsModel *model) { return model->c < INFINITY; }

/* With m = 0 the mean of z would only turn the phase of ψ, so it is held at 0. */
KGS_INLINE bool kgs_z_lacks_mean(const KgsModel *model) {
  return model->m == 0 && model->reach == 0;
}

static inline double kgs_strongest_rate(const KgsLayers *layers) {
  return fmax(layers->rate[0], fmax(layers->rate[1], layers->rate[2]));
}

/* The largest rate of damping or absorption. Only where it is 0 are mass and energy conserved. */
static inline double kgs_loss_rate(const KgsModel *model) {
  return fmax(fmax(model->nu, model->gamma), kgs_strongest_rate(&model->layers));
}

/* cm, at which the longest waves of z oscillate. It is 0 where z does not evolve. */
static inline double kgs_carrier_frequency(const KgsModel *model) {
  return kgs_z_evolves(model) ? model->c * model->m : 0;
}

/* The carrier e^{itcm}. At c = m = 10⁴ and t = 1 its phase is 10⁸, of which a double would lose
 * eight digits, so t must be a long double from the start. */
double complex kgs_carrier(const KgsModel *model, long double t);

/* The symbols of a mode with K = |k|². Ω, ω and A are 0 where z does not evolve. A mean that z
 * lacks has σ = A = R = 0 and Ω = c. */
typedef struct {
  double K;
  double T;     /* α Kˢ */
  double Omega; /* c √(m² + Kʳ) */
  double omega; /* Ω − cm, in a form that does not cancel */
  double sigma; /* g + g′K */
  double A;     /* σ c²/Ω */
  double R;     /* σ/(m² + Kʳ), the steady response of z to ρ */
} KgsMode;

/* R in free space. */
double kgs_isolated_response(const KgsModel *model, double K);

KGS_INLINE KgsMode kgs_mode(const KgsModel *model, double K) {
  double c = kgs_z_evolves(model) ? model->c : 0, m = model->m;
  double Kr = model->r == 1 ? K : pow(K, model->r), stiffness = m * m + Kr;
  double sigma = stiffness > 0 ? model->g + model->g_gradient * K : 0;
  stiffness = stiffness > 0 ? stiffness : 1;
  double root = sqrt(stiffness);
  return (KgsMode){.K = K,
                   .T = model->alpha * (model->s == 1 ? K : pow(K, model->s)),
                   .Omega = c * root,
                   .omega = c * Kr / (root + m),
                   .sigma = sigma,
                   .A = sigma * c / root,
                   .R = model->reach > 0 ? kgs_isolated_response(model, K) : sigma / stiffness};
}

/* The same for a kernel over modes, in scratch arrays. */
typedef struct {
  const double *K;
  double *T, *Omega, *omega, *sigma, *A, *R;
} KgsModes;

KgsModes kgs_modes(KgsChunk *chunk, const KgsModel *model);
