/* A plane solitary wave that moves along the carrier vector q at the speed V = 2α|q|. It is exact
 * up to the overlap of its tails. With ξ the distance from the nearest crest,
 * κ = c / (2√(1 − V²/c²)) and B = 6ακ²:
 *
 *     z = B sech²(κξ)      z_t = 2κV z tanh(κξ)      ψ = c √(3B/2) sech²(κξ) e^{iq·x} */
#include "initial/datum.h"

#include <stdlib.h>

typedef struct {
  double q[3], direction[3];
  double speed, kappa, spacing; /* crests are `spacing` apart */
} Soliton;

static int64_t gcd(int64_t a, int64_t b) {
  while (b != 0) {
    int64_t rest = a % b;
    a = b;
    b = rest;
  }
  return llabs(a);
}

static Soliton soliton(const KgsDatumContext *context) {
  const int64_t *mode = context->options.mode;
  Soliton s = {.direction = {1, 0, 0}, .spacing = context->grid.length[0]};
  kgs_carrier_vector(context, s.q);
  double size = sqrt(kgs_dot(s.q, s.q)), c = context->model.c;
  if (size > 0) {
    for (int axis = 0; axis < 3; axis++) s.direction[axis] = s.q[axis] / size;
    s.spacing = 2 * M_PI * (double)gcd(gcd(mode[0], mode[1]), mode[2]) / size;
  }
  s.speed = 2 * context->model.alpha * size;
  s.kappa = c / (2 * sqrt(1 - kgs_square(s.speed / c)));
  return s;
}

static KgsPoint at(const KgsDatumContext *context, const double x[3]) {
  Soliton s = soliton(context);
  double B = 6 * context->model.alpha * s.kappa * s.kappa;
  double xi = remainder(kgs_dot(s.direction, x), s.spacing);
  double sech2 = kgs_square(1 / cosh(s.kappa * xi));
  return (KgsPoint){.z = B * sech2,
                    .z_t = 2 * s.kappa * s.speed * B * sech2 * tanh(s.kappa * xi),
                    .psi = context->model.c * sqrt(1.5 * B) * sech2 * kgs_cis(kgs_dot(s.q, x))};
}

static KgsStatus check(MPI_Comm comm, const KgsDatumContext *context) {
  KGS_TRY(kgs_check_carrier(comm, context));
  if (context->model.alpha < 0)
    return KGS_REFUSE("-init soliton exists only for a positive -dispersion");
  Soliton s = soliton(context);
  if (s.speed >= context->model.c)
    return KGS_REFUSE("-init soliton would move at speed %g, which must be below c = %g; raise -c, "
                      "or slow it down with a smaller -init_mode or a larger -length",
                      s.speed, context->model.c);
  double overlap = kgs_square(1 / cosh(s.kappa * s.spacing / 2));
  if (overlap > 1e-8)
    kgs_warn(comm,
             "the box is too small for the soliton: its tails overlap at %.1e of its height, so it "
             "is not exact; use a larger -length",
             overlap);
  return KGS_OK;
}

const KgsDatum kgs_soliton = {.name = "soliton", .at = at, .check = check};
