#include "model/state.h"

#include "spectral/tally.h"

const char *const kgs_field_names[KGS_FIELDS] = {"z", "z_t", "psi_re", "psi_im"};

static bool starts_with_mean(const KgsChunk *chunk) {
  return chunk->space->layout.tiles.start == 0 && chunk->column == 0 && chunk->row == 0;
}

void kgs_drop_mean(KgsChunk *chunk, const KgsModel *model, KgsComplexes u) {
  if (!kgs_z_lacks_mean(model) || !starts_with_mean(chunk)) return;
  kgs_put(u, 0, 0);
  kgs_put(u, 1, 0);
}

enum { OF_PSI = 0, OF_U = KGS_SQUARES, MEAN_SQUARE = 2 * KGS_SQUARES, SUMS };

static void cut(KgsChunk *chunk, KgsComplexes f, long double *sums) {
  kgs_tally_squares(chunk, f, sums);
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  for (int64_t i = 0; i < chunk->size && chunk->space->options.dealias; i++)
    if (outer[i] > 0) kgs_put(f, i, 0);
}

static void trim(KgsChunk *chunk, const KgsModel *model, long double *sums) {
  cut(chunk, kgs_at(chunk, KGS_PSI_HAT), sums + OF_PSI);
  if (!kgs_z_evolves(model)) return;
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT);
  cut(chunk, u, sums + OF_U);
  if (kgs_z_lacks_mean(model) && starts_with_mean(chunk))
    sums[MEAN_SQUARE] = kgs_abs2(kgs_get(u, 0));
  kgs_drop_mean(chunk, model, u);
}

KgsDropped kgs_trim_state(KgsSpace *space, const KgsModel *model) {
  bool dealias = space->options.dealias;
  if (!dealias && !kgs_z_lacks_mean(model)) return (KgsDropped){0};
  KgsTallies tallies;
  double sum[SUMS];
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, 0, 0), trim(chunk, model, tallies.by[thread].of));
  kgs_tallies_total(space, &tallies, SUMS, 0, sum);
  return (KgsDropped){dealias ? fmax(kgs_outer_share(sum + OF_U), kgs_outer_share(sum + OF_PSI))
                              : 0,
                      sum[MEAN_SQUARE] > 0 ? sqrt(sum[MEAN_SQUARE] / sum[OF_U + KGS_SQUARE]) : 0};
}

/* û holds (ẑ, ẑ_t) on entry. */
static void finish_u(KgsChunk *chunk, const KgsModel *model) {
  double *im = kgs_at(chunk, KGS_U_HAT).im;
  const double *Omega = kgs_modes(chunk, model).Omega;
  for (int64_t i = 0; i < chunk->size; i++) im[i] /= -Omega[i];
}

KgsDropped kgs_state_from_fields(KgsSpace *space, const KgsModel *model) {
  kgs_forward_complex(space, KGS_PSI, KGS_REAL_VIA, KGS_PSI_HAT);
  if (kgs_z_evolves(model)) {
    kgs_forward_complex(space, (KgsComplexField){kgs_field(KGS_Z).array}, KGS_REAL_VIA, KGS_U_HAT);
    KGS_SWEEP(kgs_over_modes(space, 0, 0), finish_u(chunk, model));
  }
  return kgs_trim_state(space, model);
}

static void copy_spectrum(KgsSpace *space, KgsComplexSpectrum from, KgsComplexSpectrum to) {
  KGS_SWEEP(kgs_over_modes(space, 0, 0),
            kgs_copy_complex(chunk, kgs_at(chunk, from), kgs_at(chunk, to)));
}

void kgs_preview_from_state(KgsSpace *space, const KgsModel *model) {
  if (kgs_z_evolves(model)) copy_spectrum(space, KGS_U_HAT, KGS_U_PREVIEW);
  kgs_backward_complex(space, KGS_PSI_HAT, KGS_REAL_VIA, KGS_PSI);
}

void kgs_state_from_preview(KgsSpace *space, const KgsModel *model) {
  if (kgs_z_evolves(model)) copy_spectrum(space, KGS_U_PREVIEW, KGS_U_HAT);
  kgs_forward_complex(space, KGS_PSI, KGS_REAL_VIA, KGS_PSI_HAT);
}

static bool first_are_finite(const KgsSpace *space, int64_t count) {
  bool finite = true;
  for (int a = 0; a < KGS_STATE_END; a++) {
    const double *values = kgs_coefficients(space, (KgsRealSpectrum){a});
    for (int64_t i = 0; values && i < count; i++) finite &= isfinite(values[i]) != 0;
  }
  return finite;
}

bool kgs_state_is_finite(const KgsSpace *space) {
  return !kgs_any(space->comm, !first_are_finite(space, kgs_state_size(&space->layout)));
}

bool kgs_state_seems_finite(const KgsSpace *space) {
  return first_are_finite(space, space->layout.tiles.count > 0);
}
