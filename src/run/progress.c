#include "run/progress.h"

#include "base/launcher.h"
#include "base/profile.h"
#include "base/text.h"

#include <inttypes.h>

KgsProgress kgs_progress(MPI_Comm comm, const KgsClock *clock, const KgsTiming *timing,
                         bool adaptive) {
  double now = kgs_now();
  return (KgsProgress){.speaks = kgs_rank(comm) == 0,
                       .on_terminal = kgs_prints_to_terminal(),
                       .timing = timing,
                       .first_step = clock->step,
                       .last_step = adaptive ? 0 : kgs_clock_at_end(*clock, timing).step,
                       .started = now,
                       .last_shown = now};
}

/* A log gets an early estimate, then a line for each twentieth of the run or ten minutes. */
static bool is_due(const KgsProgress *p, double share, double waited) {
  if (share >= 1 || p->on_terminal) return share >= 1 || waited >= 0.1;
  return waited >= 600 || (waited >= 1 && (p->last_share == 0 || share - p->last_share >= 0.05));
}

static KgsLabel show_time_left(const KgsProgress *p, int64_t step, double steps_left) {
  double pace = (p->last_shown - p->started) / (double)(step - p->first_step);
  double seconds = floor(pace * steps_left + 0.999);
  return seconds > 0 ? kgs_show_seconds(seconds) : kgs_label("0 s");
}

void kgs_progress_show(KgsProgress *p, const KgsClock *clock) {
  if (!p->speaks) return;
  const KgsTiming *timing = p->timing;
  double now = kgs_now(), t = (double)kgs_clock_time(clock), tau = (double)kgs_clock_tau(clock);
  double share = p->last_step ? (double)clock->step / (double)p->last_step
                              : (t - timing->t_start) / (timing->t_end - timing->t_start);
  if (!is_due(p, share, now - p->last_shown)) return;
  p->last_shown = now;
  p->last_share = share;
  double steps_left =
      p->last_step ? (double)(p->last_step - clock->step) : (timing->t_end - t) / tau;
  KgsLabel state =
      kgs_label("t = %.6g  %s%s left", t, p->last_step ? "" : kgs_label("dt = %.3g  ", tau).text,
                show_time_left(p, clock->step, steps_left).text);
  int percent = (int)(100 * share);
  if (p->on_terminal)
    kgs_say_in_passing(kgs_label("[%-25.*s] %3d%%  %s", percent / 4, "#########################",
                                 percent, state.text)
                           .text);
  else
    kgs_say(MPI_COMM_SELF, "%3d%%  step %" PRId64 "%s  %s", percent, clock->step,
            p->last_step ? kgs_label(" of %" PRId64, p->last_step).text : "", state.text);
}
