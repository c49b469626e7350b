#include "reduced/cadence.h"

#include <float.h>
#include <stdlib.h>

static bool can_be_met(const KgsTiming *timing, double every) {
  return every >= 1e-12 * fmax(fabs(timing->t_start), fabs(timing->t_end));
}

KgsCadence kgs_cadence(const KgsSettings *s, double given, double fallback) {
  return (KgsCadence){.t_start = s->timing.t_start,
                      .every = given > 0 ? given : fallback,
                      .is_exact = given > 0 && s->tolerance > 0 && can_be_met(&s->timing, given),
                      .last_step = -1};
}

void kgs_check_period(MPI_Comm comm, const KgsSettings *s, double given, const char *whose) {
  if (given > 0 && s->tolerance > 0 && !can_be_met(&s->timing, given))
    kgs_warn(comm,
             "%s: a period of %g is too short to be met in a run to t = %g, so this output is "
             "taken only at the ends of steps",
             whose, given, s->timing.t_end);
}

/* A time that round-off leaves just short of a multiple has reached it. A tolerance may take steps
 * far shorter than KGS_SLACK of a period, as it nears a jump of the potential. */
static long double slack_of(const KgsCadence *cadence, long double t) {
  long double rounding = 2 * DBL_EPSILON * (fabsl(t) + fabs(cadence->t_start));
  return rounding + (cadence->is_exact ? rounding : KGS_SLACK * cadence->every);
}

static long double multiples_up_to(const KgsCadence *cadence, long double t) {
  return floorl((t - cadence->t_start + slack_of(cadence, t)) / cadence->every);
}

/* As a user would write it. Three times 0.1 is 0.3, and so shares its side step with that period.
 */
static double multiple(const KgsCadence *cadence, long double n) {
  long double t = cadence->t_start + n * cadence->every;
  double decimal = strtod(kgs_label("%.12Lg", t).text, NULL);
  return fabsl(decimal - t) <= DBL_EPSILON * fabsl(t) ? decimal : (double)t;
}

/* Otherwise the step's end stands for it. */
static bool lies_inside(const KgsCadence *cadence, double t, const KgsMoment *m) {
  return t < m->after - slack_of(cadence, m->after);
}

double kgs_next_inside(const KgsCadence *cadence, const KgsMoment *m) {
  if (!cadence->is_exact) return INFINITY;
  long double n = fmaxl(multiples_up_to(cadence, m->before) + 1, multiples_up_to(cadence, m->t));
  double t = multiple(cadence, n);
  if (t <= m->t) t = multiple(cadence, n + 1);
  return lies_inside(cadence, t, m) ? t : INFINITY;
}

bool kgs_is_due(const KgsCadence *cadence, const KgsMoment *m) {
  if (kgs_is_inside(m)) {
    KgsMoment just_before = *m;
    just_before.t = nextafter((double)m->t, -INFINITY);
    return kgs_next_inside(cadence, &just_before) == m->t;
  }
  if (m->step == cadence->last_step) return false;
  if (cadence->last_step < 0 || m->is_end || cadence->every == 0) return true;
  long double n = multiples_up_to(cadence, m->t);
  if (n <= multiples_up_to(cadence, m->before)) return false;
  return !cadence->is_exact || !lies_inside(cadence, multiple(cadence, n), m);
}

double kgs_times_due(const KgsCadence *cadence, const KgsSettings *s, int64_t steps) {
  double t_end = s->timing.t_end;
  if (t_end == cadence->t_start) return 1;
  if (cadence->every == 0) return 1 + (double)steps;
  double before_end = (double)multiples_up_to(cadence, t_end - 2 * slack_of(cadence, t_end));
  return 1 + fmin(s->tolerance > 0 ? KGS_MAX_STEPS : (double)steps, fmax(before_end, 0) + 1);
}
