#include "spectral/fft/planes.h"

#include "spectral/fft/plans.h"
#include "spectral/fft/upright.h"

void kgs_tabulate_twiddles(KgsSpace *s) {
  if (s->layout.array_size == 0) return;
  double *re = s->twiddles, *im = re + kgs_twiddle_size(&s->layout);
  for (int64_t k = 0; 2 * k < kgs_twiddle_size(&s->layout); k++) {
    long double angle = 2 * acosl(-1) * k / s->layout.grid.points[0];
    re[2 * k] = re[2 * k + 1] = (double)-sinl(angle);
    im[2 * k] = (double)cosl(angle);
    im[2 * k + 1] = -im[2 * k];
  }
}

/* A row, and the row of −k₂. */
typedef struct {
  double *own, *mirror;
} Rows;

KGS_INLINE double complex load(const double *row, int64_t k) {
  return CMPLX(row[2 * k], row[2 * k + 1]);
}

KGS_INLINE void store(double *row, int64_t k, double complex value) {
  row[2 * k] = creal(value);
  row[2 * k + 1] = cimag(value);
}

/* For 0 < k₁ < m, two at a time. The last two may overlap their mirror images. */
KGS_INLINE void recombine(const KgsSpace *s, Rows from, Rows to, KgsScaling how, double n) {
  int64_t m = s->layout.grid.points[0] / 2;
  const double *re = s->twiddles, *im = re + kgs_twiddle_size(&s->layout);
  if (m == 2) store(to.own, 1, KGS_SCALED(2 * conj(load(from.mirror, 1)), how, n));
  for (int64_t k = 1; 2 * k <= m && m > 2; k += 2) {
    KgsTwo own = KGS_TWO(from.own + 2 * k), mirror = KGS_TWO(from.mirror + 2 * (m - k - 1));
    mirror = KGS_SWAP_NUMBERS(mirror);
    KgsTwo t_re = KGS_TWO(re + 2 * k), t_im = KGS_TWO(im + 2 * k);
    kgs_butterfly(&own, &mirror, &t_re, &t_im, how, n);
    KGS_TWO(to.own + 2 * k) = own;
    KGS_TWO(to.mirror + 2 * (m - k - 1)) = KGS_SWAP_NUMBERS(mirror);
  }
}

/* Z(0) holds both X(0) and X(m). */
KGS_INLINE void unpack_row(const KgsSpace *s, Rows z, Rows x, KgsScaling how, double n) {
  double complex a = load(z.own, 0), b = conj(load(z.mirror, 0)), turned = kgs_times_i(b - a);
  store(x.own, 0, KGS_SCALED(a + b + turned, how, n));
  store(x.own, s->layout.grid.points[0] / 2, KGS_SCALED(a + b - turned, how, n));
  recombine(s, z, x, how, n);
}

/* Of X(0) and X(m), only the part that belongs to a real function counts. */
KGS_INLINE void pack_row(const KgsSpace *s, Rows x, Rows z) {
  int64_t m = s->layout.grid.points[0] / 2;
  double complex a = (load(x.own, 0) + conj(load(x.mirror, 0))) / 2;
  double complex b = (load(x.own, m) + conj(load(x.mirror, m))) / 2;
  store(z.own, 0, a + b + kgs_times_i(a - b));
  recombine(s, x, z, KGS_BACKWARD, 1);
}

KGS_INLINE void copy_row(const double *from, double *to, int64_t count, KgsScaling how, double n) {
#pragma omp simd
  for (int64_t j = 0; j < count; j++) to[j] = KGS_SCALED(from[j], how, n);
}

KGS_INLINE void convert_row(const KgsSpace *s, Rows z, Rows x, KgsScaling how) {
  const KgsLayout *l = &s->layout;
  double points = (double)(l->plane_size * l->planes.total);
  if (!kgs_rows_are_packed(l))
    copy_row(how == KGS_BACKWARD ? x.own : z.own, how == KGS_BACKWARD ? z.own : x.own,
             l->grid.points[0] + 1, how, points);
  else if (how == KGS_BACKWARD)
    pack_row(s, x, z);
  else
    unpack_row(s, z, x, how, 2 * points);
}

/* Goes between FFTW's side and the halves, for one thread's share of the rows. A row and its mirror
 * image write to each other, so they go to the same thread. */
KGS_INLINE void convert_rows(const KgsBatch *batch, double *halves, int64_t share, KgsScaling how) {
  const KgsSpace *s = batch->space;
  const KgsLayout *l = &s->layout;
  int64_t n1 = l->grid.points[0], rows = l->plane_size / n1, pairs = rows / 2 + 1;
  int64_t half = 2 * (n1 / 2 + 1), staged = kgs_rows_are_packed(l) ? n1 : half;
  int64_t left = kgs_ceil_div(batch->count * pairs, l->plane_threads), first = share * left;
  for (int64_t p = first / pairs, r = first % pairs; p < batch->count; p++, r = 0) {
    double *fftw = kgs_fftw_stage(batch) + p * rows * staged,
           *ours = halves + p * kgs_half_stride(l);
    for (; r < pairs; r++) {
      if (left-- == 0) return;
      int64_t mirror = r > 0 ? rows - r : 0;
      Rows z = {fftw + r * staged, fftw + mirror * staged};
      Rows x = {ours + r * half, ours + mirror * half};
      convert_row(s, z, x, how);
      if (mirror != r) convert_row(s, (Rows){z.mirror, z.own}, (Rows){x.mirror, x.own}, how);
    }
  }
}

/* Spelt out so that each case is compiled apart. */
KGS_KERNEL static void convert_share(const KgsBatch *batch, double *halves, int64_t share,
                                     KgsScaling how) {
  if (how == KGS_BACKWARD) convert_rows(batch, halves, share, KGS_BACKWARD);
  if (how == KGS_MULTIPLY) convert_rows(batch, halves, share, KGS_MULTIPLY);
  if (how == KGS_DIVIDE) convert_rows(batch, halves, share, KGS_DIVIDE);
}

static void convert(const KgsBatch *batch, double *halves, KgsScaling how) {
  if (batch->space->layout.upright)
    kgs_convert_upright(batch, halves, how);
  else
    KGS_IN_SHARES(batch, convert_share(batch, halves, item, how));
}

void kgs_planes_forward(const KgsBatch *batch, double *values, double *halves) {
  const KgsSpace *s = batch->space;
  fftw_complex *far = (fftw_complex *)kgs_fftw_stage(batch);
  if (kgs_rows_are_packed(&s->layout))
    fftw_execute_dft(s->plans->plane_forward, (fftw_complex *)values, far);
  else
    fftw_execute_dft_r2c(s->plans->plane_forward, values, far);
  convert(batch, halves, kgs_forward_scaling(&s->layout));
}

void kgs_planes_backward(const KgsBatch *batch, double *halves, double *values) {
  const KgsSpace *s = batch->space;
  fftw_complex *far = (fftw_complex *)kgs_fftw_stage(batch);
  convert(batch, halves, KGS_BACKWARD);
  if (kgs_rows_are_packed(&s->layout))
    fftw_execute_dft(s->plans->plane_backward, far, (fftw_complex *)values);
  else
    fftw_execute_dft_c2r(s->plans->plane_backward, far, values);
}
