#include "model/state.h"

#include "model/dealias.h"
#include "spectral/symbol.h"

const char *const kgs_field_names[KGS_FIELDS] = {"z", "z_t", "psi_re", "psi_im"};

/* û holds (ẑ, ẑ_t) on entry. */
static void finish_state(KgsChunk *chunk, double c) {
  double *im = kgs_at(chunk, KGS_U_HAT).im;
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  for (int64_t i = 0; i < chunk->size; i++) im[i] /= -kgs_Omega(c, K[i]);
}

double kgs_state_from_fields(KgsSpace *space, const KgsModel *model) {
  for (int f = 0; f < KGS_FIELDS; f++)
    kgs_forward(space, kgs_field(f), KGS_REAL_VIA, (KgsRealSpectrum){f});
  KGS_SWEEP(kgs_over_modes(space, 0, 0), finish_state(chunk, model->c));
  return space->options.dealias ? kgs_cut_state(space) : 0;
}

static void copy_spectrum(KgsSpace *space, KgsComplexSpectrum from, KgsComplexSpectrum to) {
  KGS_SWEEP(kgs_over_modes(space, 0, 0),
            kgs_copy_complex(chunk, kgs_at(chunk, from), kgs_at(chunk, to)));
}

void kgs_preview_from_state(KgsSpace *space) {
  copy_spectrum(space, KGS_U_HAT, KGS_U_PREVIEW);
  kgs_backward_complex(space, KGS_PSI_HAT, KGS_REAL_VIA, KGS_PSI);
}

void kgs_state_from_preview(KgsSpace *space) {
  copy_spectrum(space, KGS_U_PREVIEW, KGS_U_HAT);
  kgs_forward_complex(space, KGS_PSI, KGS_REAL_VIA, KGS_PSI_HAT);
}

static bool first_are_finite(const KgsSpace *space, int64_t count) {
  bool finite = true;
  for (int a = 0; a < KGS_WORK; a++) {
    const double *values = kgs_coefficients(space, (KgsRealSpectrum){a});
    for (int64_t i = 0; i < count; i++) finite &= isfinite(values[i]) != 0;
  }
  return finite;
}

bool kgs_state_is_finite(const KgsSpace *space) {
  return !kgs_any(space->comm, !first_are_finite(space, kgs_state_size(&space->layout)));
}

bool kgs_state_seems_finite(const KgsSpace *space) {
  return first_are_finite(space, space->layout.tiles.count > 0);
}
