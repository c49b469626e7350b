#include "spectral/transform.h"

#include <string.h>

void kgs_copy(const KgsChunk *chunk, const double *from, double *to) {
  memcpy(to, from, (size_t)chunk->size * sizeof(double));
}

void kgs_copy_complex(const KgsChunk *chunk, KgsComplexes from, KgsComplexes to) {
  kgs_copy(chunk, from.re, to.re);
  kgs_copy(chunk, from.im, to.im);
}

void kgs_forward(KgsSpace *space, KgsRealField from, KgsRealChannel via, KgsRealSpectrum to) {
  KGS_SWEEP(kgs_over_points(space, 0, via.lanes),
            kgs_copy(chunk, kgs_at(chunk, from), kgs_at(chunk, via)));
  KGS_SWEEP(kgs_over_modes(space, via.lanes, 0),
            kgs_copy(chunk, kgs_at(chunk, via), kgs_at(chunk, to)));
}

void kgs_backward(KgsSpace *space, KgsRealSpectrum from, KgsRealChannel via, KgsRealField to) {
  KGS_SWEEP(kgs_over_modes(space, 0, via.lanes),
            kgs_copy(chunk, kgs_at(chunk, from), kgs_at(chunk, via)));
  KGS_SWEEP(kgs_over_points(space, via.lanes, 0),
            kgs_copy(chunk, kgs_at(chunk, via), kgs_at(chunk, to)));
}

void kgs_forward_complex(KgsSpace *space, KgsComplexField from, KgsRealChannel via,
                         KgsComplexSpectrum to) {
  for (int part = 0; part < 2; part++)
    kgs_forward(space, (KgsRealField){from.array + part}, via, (KgsRealSpectrum){to.array + part});
}

void kgs_backward_complex(KgsSpace *space, KgsComplexSpectrum from, KgsRealChannel via,
                          KgsComplexField to) {
  for (int part = 0; part < 2; part++)
    kgs_backward(space, (KgsRealSpectrum){from.array + part}, via, (KgsRealField){to.array + part});
}
