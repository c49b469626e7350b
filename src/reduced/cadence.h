/* When an output is taken: at the start, at the end, and for each multiple of its period.
 *
 * An exact cadence meets each multiple, by a side step where it lies inside a step. Any other waits
 * for the first step that reaches it. Either way the times follow from the run's steps alone,
 * wherever it was stopped and whatever else is taken. Local. */
#pragma once

#include "solver/settings.h"

/* A time t in the step from `before` to `after`: its end, or inside it. At the start of a launch,
 * all three are the same. */
typedef struct {
  int64_t step; /* whole steps up to t */
  long double before, t, after;
  bool is_end; /* of the run */
} KgsMoment;

static inline bool kgs_is_inside(const KgsMoment *moment) { return moment->t < moment->after; }

typedef struct {
  double t_start;
  double every; /* 0: every step */
  bool is_exact;
  int64_t last_step; /* at which it was taken, or −1 */
} KgsCadence;

/* With `given` as its period, or `fallback` if that is 0. It is exact if the period is given, a
 * tolerance chooses the steps, and doubles can tell its multiples apart. */
KgsCadence kgs_cadence(const KgsSettings *settings, double given, double fallback);

/* Warns if a given period is too short to be exact. `whose` names it. */
void kgs_check_period(MPI_Comm comm, const KgsSettings *settings, double given, const char *whose);

bool kgs_is_due(const KgsCadence *cadence, const KgsMoment *moment);

/* The first time later than moment->t at which it is due inside that step, or infinity. */
double kgs_next_inside(const KgsCadence *cadence, const KgsMoment *moment);

/* At most how often it is taken in the whole run, which has at least `steps` under a tolerance.
 * What is taken at every step is counted for just those. */
double kgs_times_due(const KgsCadence *cadence, const KgsSettings *settings, int64_t steps);
