#include "spectral/fft/upright.h"

#include <string.h>

enum { AHEAD = 8 }; // columns

int64_t kgs_places_size(const KgsLayout *l) {
  return l->upright && l->planes.count > 0 ? l->tiles.total * l->width : 0;
}

void kgs_tabulate_places(KgsSpace *s) {
  const KgsLayout *l = &s->layout;
  for (int64_t column = 0; column < kgs_places_size(l); column++) {
    int owner = kgs_column_owner(l, column);
    int64_t within = column - kgs_tiles_of(l, owner).start * l->width;
    s->places[column] = owner * l->parcel_size + 2 * within * l->column_step;
  }
}

/* The numbers of two planes that are `next` doubles apart. */
KGS_INLINE void gather(KgsTwo *two, const double *first, int64_t next) {
  if (next == 2)
    *two = KGS_TWO(first);
  else
    *two = KGS_JOIN(KGS_ONE(first), KGS_ONE(first + next));
}

KGS_INLINE void scatter(const KgsTwo *two, double *first, int64_t next) {
  if (next == 2) {
    KGS_TWO(first) = *two;
  } else {
    KGS_ONE(first) = (KgsOne){(*two)[0], (*two)[1]};
    KGS_ONE(first + next) = (KgsOne){(*two)[2], (*two)[3]};
  }
}

/* Where the batch's planes have the mode k₁ and its mirror image m − k₁. */
typedef struct {
  double *own, *mirror;
  int64_t next; /* plane */
} Modes;

KGS_INLINE void convert_modes(Modes from, Modes to, int64_t planes, double t_re, double t_im,
                              KgsScaling how, double n) {
  KgsTwo re = {t_re, t_re, t_re, t_re}, im = {t_im, -t_im, t_im, -t_im}, own, mirror;
  for (int64_t p = 0; p < planes; p += 2) {
    gather(&own, from.own + p * from.next, from.next);
    gather(&mirror, from.mirror + p * from.next, from.next);
    kgs_butterfly(&own, &mirror, &re, &im, how, n);
    scatter(&mirror, to.mirror + p * to.next, to.next);
    scatter(&own, to.own + p * to.next, to.next);
  }
}

/* Z(m) is Z(0), and X(0) and X(m) are real.
 * Columns are too far apart for the processor to foresee them, which matters if there are many. */
KGS_INLINE void convert_planes(const KgsBatch *batch, double *parcels, int64_t next,
                               KgsScaling how) {
  const KgsLayout *l = &batch->space->layout;
  const double *re = batch->space->twiddles, *im = re + kgs_twiddle_size(l);
  const int64_t *places = batch->space->places;
  int64_t m = l->plane_size / 2, planes = batch->count, step = 2 * l->far_mode_step;
  double *far = kgs_fftw_stage(batch), n = 2 * (double)(l->plane_size * l->planes.total);
  for (int64_t p = 0; p < planes && how == KGS_BACKWARD; p++)
    parcels[places[0] + 2 * p + 1] = parcels[places[m] + 2 * p + 1] = 0;
  for (int64_t k = 0; 2 * k <= m; k++) {
    for (int64_t p = 0; p < planes && next > 2 && 2 * (k + AHEAD) <= m; p += 4) {
      __builtin_prefetch(parcels + places[k + AHEAD] + 2 * p);
      __builtin_prefetch(parcels + places[m - k - AHEAD] + 2 * p);
    }
    Modes z = {far + k * step, far + (k ? m - k : 0) * step, next};
    Modes x = {parcels + places[k], parcels + places[m - k], 2};
    if (how == KGS_BACKWARD)
      convert_modes(x, z, planes, re[2 * k], im[2 * k], how, n);
    else
      convert_modes(z, x, planes, re[2 * k], im[2 * k], how, n);
  }
}

/* These two are spelt out so that each case is compiled apart. */
KGS_INLINE void convert_either(const KgsBatch *batch, double *parcels, KgsScaling how) {
  int64_t next = 2 * batch->space->layout.far_plane_step;
  if (next == 2)
    convert_planes(batch, parcels, 2, how);
  else
    convert_planes(batch, parcels, next, how);
}

KGS_KERNEL static void convert_upright(const KgsBatch *batch, double *parcels, KgsScaling how) {
  if (how == KGS_BACKWARD) convert_either(batch, parcels, KGS_BACKWARD);
  if (how == KGS_MULTIPLY) convert_either(batch, parcels, KGS_MULTIPLY);
  if (how == KGS_DIVIDE) convert_either(batch, parcels, KGS_DIVIDE);
}

void kgs_convert_upright(const KgsBatch *batch, double *parcels, KgsScaling how) {
  convert_upright(batch, parcels, how);
  const KgsLayout *l = &batch->space->layout;
  for (int64_t column = l->columns; column < kgs_places_size(l) && how != KGS_BACKWARD; column++)
    memset(parcels + batch->space->places[column], 0, (size_t)batch->count * 2 * sizeof(double));
}
