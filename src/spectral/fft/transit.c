#include "spectral/fft/transit.h"

#include "spectral/fft/planes.h"
#include "spectral/fft/plans.h"
#include "spectral/fft/slopes.h"
#include "spectral/fft/two.h"

#include <string.h>

enum { LINE = 8 }; // doubles in a cache line

/* Copies one thread's share of the tiles between the planes' half spectra and the parcels. */
KGS_KERNEL static void move_planes(const KgsBatch *batch, int array, int64_t share, bool sending) {
  const KgsLayout *l = &batch->space->layout;
  int64_t row = 2 * l->width, stride = kgs_half_stride(l), next = kgs_in_parcel(l, 1, 0);
  int64_t each = kgs_ceil_div(l->tiles.total, l->plane_threads), planes = batch->count;
  int64_t tile = share * each, end = kgs_min(tile + each, l->tiles.total);
  int64_t ahead = next * kgs_ceil_div(48 * (int64_t)LINE, row * planes); // to prefetch
  while (tile < end) {
    int owner = kgs_column_owner(l, tile * l->width);
    KgsShare own = kgs_tiles_of(l, owner);
    double *parcel = batch->space->arrays[array] + owner * l->parcel_size +
                     kgs_in_parcel(l, tile - own.start, batch->first);
    double *halves = kgs_stage(batch, array) + tile * row;
    for (; tile < kgs_min(own.start + own.count, end); tile++, parcel += next, halves += row) {
      for (int64_t j = 0; j < planes * row; j += LINE) __builtin_prefetch(parcel + ahead + j);
      for (int64_t p = 0; p < planes; p++) {
        double *packed = parcel + p * row, *staged = halves + p * stride;
        kgs_copy_numbers(sending ? packed : staged, sending ? staged : packed, l->width);
      }
    }
  }
}

/* Whether a batch's half spectra pass through its stage on their way to or from the array. */
static bool is_staged(const KgsLayout *l) { return !l->plain && !l->upright; }

static double *halves_of(const KgsBatch *batch, int array) {
  const KgsLayout *l = &batch->space->layout;
  return is_staged(l) ? kgs_stage(batch, array)
                      : batch->space->arrays[array] + kgs_in_parcel(l, 0, batch->first);
}

static void zero_padding(const KgsBatch *batch, double *halves) {
  const KgsLayout *l = &batch->space->layout;
  int64_t stride = kgs_half_stride(l), used = 2 * l->columns;
  for (int64_t p = 0; p < batch->count && used < stride; p++)
    memset(halves + p * stride + used, 0, (size_t)(stride - used) * sizeof(double));
}

void kgs_send_planes(const KgsBatch *batch, int array, bool sloped) {
  const KgsLayout *l = &batch->space->layout;
  double *halves = halves_of(batch, array);
  kgs_planes_forward(batch, kgs_stage(batch, array), halves);
  if (sloped) {
    double *second = kgs_stage(batch, KGS_MAX_ARRAYS + array);
    kgs_planes_forward(batch, second, second);
    kgs_add_slopes(batch, halves, second);
  }
  if (!l->upright) zero_padding(batch, halves);
  if (is_staged(l)) KGS_IN_SHARES(batch, move_planes(batch, array, item, true));
}

void kgs_receive_planes(const KgsBatch *batch, int array, bool sloped) {
  double *halves = halves_of(batch, array);
  if (is_staged(&batch->space->layout))
    KGS_IN_SHARES(batch, move_planes(batch, array, item, false));
  if (sloped) {
    double *second = kgs_stage(batch, KGS_MAX_ARRAYS + array);
    kgs_take_slopes(batch, halves, second);
    kgs_planes_backward(batch, second, second);
  }
  kgs_planes_backward(batch, halves, kgs_stage(batch, array));
}

/* Copies a tile between FFTW's stage and the parcels. Each has one strip of it, or if they are
 * upright, one of each column. */
static void move_tile(const KgsBatch *batch, int array, bool sending) {
  const KgsLayout *l = &batch->space->layout;
  int64_t strips = l->upright ? l->width : 1, across = 2 * l->plane_step;
  for (int64_t strip = 0; strip < strips; strip++) {
    double *parcel = batch->space->arrays[array] + kgs_in_parcel(l, batch->first, 0) +
                     2 * strip * l->column_step;
    for (int64_t row = 0; row < l->planes.total; row += l->planes.block, parcel += l->parcel_size) {
      int64_t rows = kgs_min(l->planes.block, l->planes.total - row);
      double *staged = kgs_fftw_stage(batch) + (strip * l->planes.total + row) * across;
      memcpy(sending ? parcel : staged, sending ? staged : parcel,
             (size_t)(rows * across) * sizeof(double));
    }
  }
}

static fftw_complex *whole_tile(const KgsBatch *batch, int array) {
  const KgsLayout *l = &batch->space->layout;
  return (fftw_complex *)(l->plain ? batch->space->arrays[array] + kgs_in_parcel(l, batch->first, 0)
                                   : kgs_fftw_stage(batch));
}

void kgs_send_tile(const KgsBatch *batch, int array, __attribute__((unused)) bool sloped) {
  fftw_execute_dft(batch->space->plans->column_backward, (fftw_complex *)kgs_stage(batch, array),
                   whole_tile(batch, array));
  if (!batch->space->layout.plain) move_tile(batch, array, true);
}

void kgs_receive_tile(const KgsBatch *batch, int array, __attribute__((unused)) bool sloped) {
  if (!batch->space->layout.plain) move_tile(batch, array, false);
  fftw_execute_dft(batch->space->plans->column_forward, whole_tile(batch, array),
                   (fftw_complex *)kgs_stage(batch, array));
}
