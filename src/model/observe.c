#include "model/observe.h"

#include "model/layers.h"

/* Means over the box, by Parseval's sum where they involve derivatives, and then maxima. The form
 * of u or ψ is its energy. */
enum {
  OF_U = 0,
  OF_PSI = KGS_SQUARES,
  UNFORCED = 2 * KGS_SQUARES,
  COUPLING, /* zρ */
  CUBIC,    /* ρ² */
  POTENTIAL,
  POTENTIAL_SIZE,
  MOMENTUM,
  SUMS = MOMENTUM + 3,
  MAX_RHO = SUMS,
  MAX_Z,
  TALLIES
};
_Static_assert((int)TALLIES <= (int)KGS_TALLY_SIZE, "raise KGS_TALLY_SIZE");

/* ψ goes to the modes and back as [T]ψ, for ρ_t = 2 Im(ψ̄ [T]ψ) − 2νρ, where a layer adds its rate
 * to ν. */
KGS_KERNEL static void apply_T(KgsChunk *chunk, const KgsModel *model) {
  KgsComplexes psi = kgs_at(chunk, KGS_VIA);
  const double *T = kgs_modes(chunk, model).T;
  KGS_EACH (i, chunk) kgs_put(psi, i, T[i] * kgs_get(psi, i));
}

KGS_KERNEL static void send_density_and_rate(KgsChunk *chunk, const KgsModel *model) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI), via = kgs_at(chunk, KGS_VIA);
  double *nu = kgs_scratch(chunk);
  KGS_EACH (i, chunk) nu[i] = model->nu;
  kgs_add_layer_rate(chunk, &model->layers, nu);
  KGS_EACH (i, chunk) {
    double rho = kgs_abs2(kgs_get(psi, i)), inflow = psi.re[i] * via.im[i] - psi.im[i] * via.re[i];
    kgs_put(via, i, CMPLX(rho, 2 * (inflow - nu[i] * rho)));
  }
}

/* Sends ρ + iρ_t if z is derived from those. Returns the lanes that are then in transit. */
static KgsLanes send_sources(KgsSpace *space, const KgsModel *model) {
  if (kgs_z_evolves(model)) return 0;
  KgsLanes via = KGS_VIA.lanes;
  KGS_SWEEP(kgs_over_points(space, 0, via),
            kgs_copy_complex(chunk, kgs_at(chunk, KGS_PSI), kgs_at(chunk, KGS_VIA)));
  KGS_SWEEP(kgs_over_modes(space, via, via), apply_T(chunk, model));
  KGS_SWEEP(kgs_over_points(space, via, via), send_density_and_rate(chunk, model));
  return via;
}

/* Sends z + i z_t. A derived z takes the place of û in the preview. */
KGS_KERNEL static void send_pair(KgsChunk *chunk, const KgsModel *model, KgsModes modes) {
  KgsComplexes u = kgs_at(chunk, KGS_U_PREVIEW), pair = kgs_at(chunk, KGS_VIA);
  if (kgs_z_evolves(model)) {
    KGS_EACH (i, chunk) kgs_put(pair, i, CMPLX(u.re[i], -modes.Omega[i] * u.im[i]));
    return;
  }
  const double *kept = kgs_kept_weight(chunk);
  KGS_EACH (i, chunk) {
    kgs_put(pair, i, (kept[i] > 0 ? modes.R[i] : 0) * kgs_get(pair, i));
    kgs_put(u, i, pair.re[i]);
  }
}

static void receive_pair(KgsChunk *chunk) {
  KgsComplexField pair = {kgs_field(KGS_Z).array};
  kgs_copy_complex(chunk, kgs_at(chunk, KGS_VIA), kgs_at(chunk, pair));
}

void kgs_fill_fields(KgsSpace *space, const KgsModel *model) {
  KgsLanes sources = send_sources(space, model);
  KGS_SWEEP(kgs_over_modes(space, sources, KGS_VIA.lanes),
            send_pair(chunk, model, kgs_modes(chunk, model)));
  KGS_SWEEP(kgs_over_points(space, KGS_VIA.lanes, 0), receive_pair(chunk));
}

/* Σ a·b·c over the chunk. */
KGS_INLINE double dot(const KgsChunk *chunk, const double *a, const double *b, const double *c) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int64_t i = 0; i < chunk->size; i++) sum += a[i] * b[i] * c[i];
  return sum;
}

/* Tallies `factor` · Im f · [weight] ∇ Re f as momentum. */
KGS_INLINE void tally_momentum(KgsChunk *chunk, KgsComplexes f, double factor, const double *weight,
                               KgsTally *tally) {
  double *derivative = kgs_scratch(chunk);
  for (int axis = 0; axis < chunk->space->layout.grid.dim; axis++) {
    kgs_differentiate_real(chunk, axis, f.re, derivative);
    tally->of[MOMENTUM + axis] += factor * dot(chunk, weight, f.im, derivative);
  }
}

KGS_KERNEL static void observe_u(KgsChunk *chunk, const KgsModel *model, KgsTally *tally) {
  KgsModes modes = kgs_modes(chunk, model);
  send_pair(chunk, model, modes);
  KgsComplexes u = kgs_at(chunk, KGS_U_PREVIEW);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  double *of_energy = kgs_scratch(chunk), *of_momentum = kgs_scratch(chunk), unforced = 0;
  double own = kgs_z_evolves(model) ? 1 : 0;
#pragma omp simd reduction(+ : unforced)
  for (int64_t i = 0; i < chunk->size; i++) {
    bool forced = modes.R[i] != 0;
    of_energy[i] = forced ? own / (2 * modes.R[i]) : 0;
    of_momentum[i] = modes.sigma[i] != 0 ? own * weight[i] / modes.sigma[i] : 0;
    unforced += (forced ? 0 : weight[i]) * kgs_abs2(kgs_get(u, i));
  }
  tally->of[UNFORCED] += unforced;
  kgs_tally_form(chunk, u, of_energy, tally->of + OF_U);
  tally_momentum(chunk, kgs_at(chunk, KGS_VIA), -1 / kgs_square(model->c), of_momentum, tally);
}

KGS_INLINE void observe_potential(KgsChunk *chunk, const KgsPotential *V, const double *rho,
                                  double points, KgsTally *tally) {
  double *values = kgs_scratch(chunk), sum = 0, size = 0;
  KGS_EACH (i, chunk) values[i] = 0;
  kgs_add_potential(chunk, V, 1, values);
#pragma omp simd reduction(+ : sum, size)
  for (int64_t i = 0; i < chunk->size; i++) {
    sum += values[i] * rho[i];
    size += fabs(values[i]) * rho[i];
  }
  tally->of[POTENTIAL] += sum / points;
  tally->of[POTENTIAL_SIZE] += size / points;
}

/* Receives z + i z_t and sends ψ. */
KGS_KERNEL static void observe_points(KgsChunk *chunk, const KgsPotential *V, double points,
                                      KgsTally *tally) {
  KgsComplexes via = kgs_at(chunk, KGS_VIA), psi = kgs_at(chunk, KGS_PSI);
  const double *z = kgs_at(chunk, kgs_field(KGS_Z));
  receive_pair(chunk);
  kgs_copy_complex(chunk, psi, via);
  double coupling = 0, cubic = 0, *rho = kgs_scratch(chunk), *z_abs = kgs_scratch(chunk);
#pragma omp simd reduction(+ : coupling, cubic)
  for (int64_t i = 0; i < chunk->size; i++) {
    rho[i] = kgs_abs2(kgs_get(psi, i));
    z_abs[i] = fabs(z[i]);
    coupling += z[i] * rho[i];
    cubic += rho[i] * rho[i];
  }
  tally->of[COUPLING] += coupling / points;
  tally->of[CUBIC] += cubic / points;
  if (V) observe_potential(chunk, V, rho, points, tally);
  kgs_tally_largest(chunk, rho, &tally->of[MAX_RHO]);
  kgs_tally_largest(chunk, z_abs, &tally->of[MAX_Z]);
}

/* Im(ψ̄ ∇ψ) has the mean of −2 Im ψ ∇ Re ψ. */
KGS_KERNEL static void observe_psi(KgsChunk *chunk, const KgsModel *model, KgsTally *tally) {
  KgsComplexes psi = kgs_at(chunk, KGS_VIA);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  kgs_tally_form(chunk, psi, kgs_modes(chunk, model).T, tally->of + OF_PSI);
  tally_momentum(chunk, psi, -2, weight, tally);
}

static KgsObservation conclude(const KgsModel *model, double volume, const double *sum) {
  const double *u = sum + OF_U, *psi = sum + OF_PSI;
  const double terms[] = {u[KGS_FORM], psi[KGS_FORM],
                          (kgs_z_evolves(model) ? -1 : -0.5) * sum[COUPLING],
                          model->beta != 0 ? model->beta / 2 * sum[CUBIC] : 0};
  double energy = sum[POTENTIAL], scale = sum[POTENTIAL_SIZE];
  for (int t = 0; t < KGS_COUNT(terms); t++) {
    energy += terms[t];
    scale += fabs(terms[t]);
  }
  KgsInvariants invariants = {
      .mass = volume * psi[KGS_SQUARE],
      .energy = volume * energy,
      .momentum = {volume * sum[MOMENTUM], volume * sum[MOMENTUM + 1], volume * sum[MOMENTUM + 2]},
      .max_psi = sqrt(sum[MAX_RHO]),
      .max_z = sum[MAX_Z],
      .tail = fmax(kgs_z_evolves(model) ? kgs_outer_share(u) : 0, kgs_outer_share(psi)),
  };
  return (KgsObservation){invariants, volume * scale,
                          volume * (fabs(u[KGS_OUTER_FORM]) + fabs(psi[KGS_OUTER_FORM])),
                          sum[UNFORCED] > 0 ? sqrt(sum[UNFORCED] / u[KGS_SQUARE]) : 0};
}

KgsObservation kgs_observe(KgsSpace *space, const KgsModel *model, const KgsPotential *V) {
  const KgsGrid *grid = &space->layout.grid;
  double points = (double)kgs_grid_size(grid), sum[TALLIES];
  KgsTallies tallies;
  kgs_tallies_start(space, &tallies);
  KgsLanes via = KGS_VIA.lanes, sources = send_sources(space, model);
  KGS_SWEEP(kgs_over_modes(space, sources, via), observe_u(chunk, model, &tallies.by[thread]));
  KGS_SWEEP(kgs_over_points(space, via, via),
            observe_points(chunk, V, points, &tallies.by[thread]));
  KGS_SWEEP(kgs_over_modes(space, via, 0), observe_psi(chunk, model, &tallies.by[thread]));
  kgs_tallies_total(space, &tallies, SUMS, TALLIES - SUMS, sum);
  return conclude(model, kgs_grid_volume(grid), sum);
}

bool kgs_invariants_are_finite(const KgsInvariants *invariants) {
  return isfinite(invariants->mass) && isfinite(invariants->energy);
}
