#include "model/dealias.h"

#include "spectral/tally.h"

static void cut(KgsChunk *chunk, KgsComplexes f, long double *sums) {
  kgs_tally_squares(chunk, f, sums);
  const double *outer = kgs_mode_function(chunk, KGS_OUTER);
  for (int64_t i = 0; i < chunk->size; i++)
    if (outer[i] > 0) kgs_put(f, i, 0);
}

static double larger_share(const KgsSpace *space, const KgsTallies *tallies) {
  double squares[2 * KGS_SQUARES];
  kgs_tallies_total(space, tallies, 2 * KGS_SQUARES, 0, squares);
  return fmax(kgs_outer_share(squares), kgs_outer_share(squares + KGS_SQUARES));
}

double kgs_cut_state(KgsSpace *space) {
  KgsTallies tallies;
  kgs_tallies_start(space, &tallies);
  KGS_SWEEP(kgs_over_modes(space, 0, 0),
            (cut(chunk, kgs_at(chunk, KGS_U_HAT), tallies.by[thread].of),
             cut(chunk, kgs_at(chunk, KGS_PSI_HAT), tallies.by[thread].of + KGS_SQUARES)));
  return larger_share(space, &tallies);
}

static void send_product(KgsChunk *chunk, bool density) {
  KgsComplexes psi = kgs_at(chunk, KGS_PSI), product = kgs_at(chunk, KGS_VIA);
  const double *z = kgs_at(chunk, kgs_field(KGS_Z));
  for (int64_t i = 0; i < chunk->size; i++)
    kgs_put(product, i, (density ? conj(kgs_get(psi, i)) : z[i]) * kgs_get(psi, i));
}

double kgs_cut_of_products(KgsSpace *space) {
  KgsTallies tallies;
  kgs_tallies_start(space, &tallies);
  for (int at = 0; at <= KGS_SQUARES; at += KGS_SQUARES) {
    KGS_SWEEP(kgs_over_points(space, 0, KGS_VIA.lanes), send_product(chunk, at > 0));
    KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, 0),
              kgs_tally_squares(chunk, kgs_at(chunk, KGS_VIA), tallies.by[thread].of + at));
  }
  return larger_share(space, &tallies);
}
