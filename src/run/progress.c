#include "run/progress.h"

#include "base/node.h"
#include "base/profile.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static KgsLabel output_of(long process) {
  KgsLabel target = {""}, link = kgs_label("/proc/%ld/fd/1", process);
  return readlink(link.text, target.text, sizeof target.text - 1) > 0 ? target : (KgsLabel){""};
}

/* mpirun gives its ranks a terminal even when its own output is a log, so look at its own. It is
 * the nearest ancestor that writes elsewhere: shells and wrappers may stand in between. */
static bool on_terminal(void) {
  if (!isatty(STDOUT_FILENO)) return false;
  if (!getenv("OMPI_COMM_WORLD_SIZE")) return true;
  KgsLabel own = output_of(getpid()), theirs = own;
  for (long process = getppid(); process > 0 && strcmp(own.text, theirs.text) == 0;
       process = kgs_parent_of(process))
    theirs = output_of(process);
  return kgs_starts_with(theirs.text, "/dev/pts/") || kgs_starts_with(theirs.text, "/dev/tty");
}

KgsProgress kgs_progress(MPI_Comm comm, int64_t first_step, int64_t last_step) {
  double now = kgs_now();
  return (KgsProgress){.speaks = kgs_rank(comm) == 0,
                       .on_terminal = on_terminal(),
                       .first_step = first_step,
                       .last_step = last_step,
                       .started = now,
                       .last_shown = now};
}

/* A log gets an early estimate, then a line for each twentieth of the run or ten minutes. */
static bool is_due(const KgsProgress *p, double share, double waited) {
  if (share >= 1 || p->on_terminal) return share >= 1 || waited >= 0.1;
  return waited >= 600 || (waited >= 1 && (p->last_share == 0 || share - p->last_share >= 0.05));
}

void kgs_progress_show(KgsProgress *p, int64_t step, double t) {
  if (!p->speaks) return;
  double now = kgs_now(), share = (double)step / (double)p->last_step;
  if (!is_due(p, share, now - p->last_shown)) return;
  p->last_shown = now;
  p->last_share = share;
  double pace = (now - p->started) / (double)(step - p->first_step);
  int64_t seconds_left = (int64_t)(pace * (double)(p->last_step - step) + 0.999);
  KgsLabel left = seconds_left > 0 ? kgs_show_seconds((double)seconds_left) : kgs_label("0 s");
  int percent = (int)(100 * share);
  if (p->on_terminal)
    kgs_say_in_passing(kgs_label("[%-25.*s] %3d%%  t = %.6g  %s left", percent / 4,
                                 "#########################", percent, t, left.text)
                           .text);
  else
    kgs_say(MPI_COMM_SELF, "%3d%%  step %" PRId64 " of %" PRId64 "  t = %.6g  %s left", percent,
            step, p->last_step, t, left.text);
}
