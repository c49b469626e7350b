#include "reduced/pace.h"

#include <float.h>

/* A time that round-off leaves just short of a multiple has reached it. */
static long double slack_of(const KgsPace *pace, long double t) {
  return KGS_SLACK * pace->every + 2 * DBL_EPSILON * (fabsl(t) + fabs(pace->t_start));
}

static long double multiples_up_to(const KgsPace *pace, long double t) {
  return floorl((t - pace->t_start + slack_of(pace, t)) / pace->every);
}

bool kgs_is_due(const KgsPace *pace, const KgsMoment *m) {
  if (m->step == pace->last_step) return false;
  if (pace->last_step < 0 || m->is_end || pace->every == 0) return true;
  return multiples_up_to(pace, m->t) > multiples_up_to(pace, m->before);
}

double kgs_times_due(const KgsPace *pace, double t_end, double steps) {
  if (t_end == pace->t_start) return 1;
  if (pace->every == 0) return 1 + steps;
  double before_end = (double)multiples_up_to(pace, t_end - 2 * slack_of(pace, t_end));
  return 1 + fmin(fmin(steps, KGS_MAX_STEPS), fmax(before_end, 0) + 1);
}
