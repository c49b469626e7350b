#include "spectral/fft/slopes.h"

#include "spectral/fft/two.h"

/* −k₁ and k₁ for each m1, so that i k₁ f is their product with f's parts swapped. */
int64_t kgs_slopes_size(const KgsLayout *l) {
  return l->grid.dim == 3 && l->planes.count > 0 ? 2 * (l->grid.points[0] / 2 + 1) : 0;
}

void kgs_tabulate_slopes(KgsSpace *s) {
  for (int64_t m = 0; 2 * m < kgs_slopes_size(&s->layout); m++) {
    s->slopes[2 * m + 1] = kgs_odd_wave_number(&s->layout.grid, 0, m);
    s->slopes[2 * m] = -s->slopes[2 * m + 1];
  }
}

KGS_INLINE void slope_row(const double *k1, double k2, int64_t size, double *f, double *g,
                          bool add) {
  const KgsTwo k2_signed = {-k2, k2, -k2, k2};
  int64_t j = 0;
  for (; j + 4 <= size; j += 4) {
    KgsTwo a = KGS_TWO(f + j), b = KGS_TWO((add ? g : f) + j);
    KgsTwo first = KGS_TWO(k1 + j) * KGS_SWAP_PARTS(a), second = k2_signed * KGS_SWAP_PARTS(b);
    if (add)
      KGS_TWO(f + j) = first + second;
    else
      KGS_TWO(f + j) = first, KGS_TWO(g + j) = second;
  }
  if (j == size) return;
  double complex *a = (double complex *)(f + j), *b = (double complex *)(g + j);
  if (!add) *b = kgs_times_i(k2 * *a);
  *a = kgs_times_i(k1[j + 1] * *a + (add ? k2 * *b : 0));
}

KGS_KERNEL static void slope_share(const KgsBatch *batch, double *f, double *g, int64_t share,
                                   bool add) {
  const KgsLayout *l = &batch->space->layout;
  int64_t n2 = l->grid.points[1], size = kgs_slopes_size(l);
  int64_t each = kgs_ceil_div(n2, l->plane_threads);
  for (int64_t p = 0; p < batch->count; p++) {
    for (int64_t j2 = share * each; j2 < kgs_min((share + 1) * each, n2); j2++) {
      double k2 = kgs_odd_wave_number(&l->grid, 1, kgs_mode_number(j2, n2));
      int64_t at = p * kgs_half_stride(l) + j2 * size;
      slope_row(batch->space->slopes, k2, size, f + at, g + at, add);
    }
  }
}

void kgs_take_slopes(const KgsBatch *batch, double *f, double *g) {
  KGS_IN_SHARES(batch, slope_share(batch, f, g, item, false));
}

void kgs_add_slopes(const KgsBatch *batch, double *f, double *g) {
  KGS_IN_SHARES(batch, slope_share(batch, f, g, item, true));
}
