#include "reduced/cadence.h"

#include <float.h>

/* A time that round-off leaves just short of a multiple has reached it. */
static long double slack_of(const KgsCadence *cadence, long double t) {
  return KGS_SLACK * cadence->every + 2 * DBL_EPSILON * (fabsl(t) + fabs(cadence->t_start));
}

static long double multiples_up_to(const KgsCadence *cadence, long double t) {
  return floorl((t - cadence->t_start + slack_of(cadence, t)) / cadence->every);
}

bool kgs_is_due(const KgsCadence *cadence, const KgsMoment *m) {
  if (m->step == cadence->last_step) return false;
  if (cadence->last_step < 0 || m->is_end || cadence->every == 0) return true;
  return multiples_up_to(cadence, m->t) > multiples_up_to(cadence, m->before);
}

double kgs_times_due(const KgsCadence *cadence, double t_end, double steps) {
  if (t_end == cadence->t_start) return 1;
  if (cadence->every == 0) return 1 + steps;
  double before_end = (double)multiples_up_to(cadence, t_end - 2 * slack_of(cadence, t_end));
  return 1 + fmin(fmin(steps, KGS_MAX_STEPS), fmax(before_end, 0) + 1);
}
