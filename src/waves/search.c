/* The secant method for f(u) = ln(mass at the frequency e^u / mass wanted). The stable waves are
 * those where f rises. In 3D f is convex, so secants from that side stay on it while there is a
 * root, and one that falls above zero shows that there is none. */
#include "waves/search.h"

#include "waves/estimates.h"
#include "waves/profile.h"

enum { MOST_TRIES = 60 };
static const double SMALL_MISS = 1e-12, LONGEST_STEP = 0.7, SHORT_STEP = 0.05;

typedef struct {
  double u, f;
} Try;

/* A near wave is a better start than the guess. */
static KgsStatus try_next(KgsSpace *space, const KgsModel *model, KgsWave *wave, double wanted,
                          double step, Try *try) {
  try->u += step;
  wave->frequency = exp(try->u);
  if (fabs(step) > SHORT_STEP) kgs_profile_guess(space, model, wave);
  KGS_TRY(kgs_profile_solve(space, model, wave));
  try->f = log(wave->mass / wanted);
  return KGS_OK;
}

KgsStatus kgs_search_by_mass(KgsSpace *space, const KgsModel *model, KgsWave *wave) {
  double wanted = wave->mass;
  Try now = {0};
  wave->frequency = kgs_estimate_frequency(space->layout.grid.dim, model, wave);
  now.u = log(wave->frequency);
  kgs_profile_guess(space, model, wave);
  KGS_TRY(try_next(space, model, wave, wanted, 0, &now));
  double step = SHORT_STEP, lightest = wave->mass;
  for (int tries = 0; tries < MOST_TRIES; tries++) {
    if (fabs(now.f) < SMALL_MISS) return KGS_OK;
    Try before = now;
    KGS_TRY(try_next(space, model, wave, wanted, step, &now));
    lightest = fmin(lightest, wave->mass);
    double slope = (now.f - before.f) / step;
    if (slope <= 0 && lightest > wanted * (1 + 1e3 * SMALL_MISS))
      return KGS_REFUSE("the mass %g is too small: the lightest wave that was found has %.5g",
                        wanted, lightest);
    step = slope > 0 ? fmax(-LONGEST_STEP, fmin(-now.f / slope, LONGEST_STEP)) : LONGEST_STEP;
  }
  return KGS_REFUSE("the search for the mass %g ends at %.12g, after %d frequencies", wanted,
                    wave->mass, MOST_TRIES);
}
