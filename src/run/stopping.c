#include "run/stopping.h"

#include "base/launcher.h"
#include "base/profile.h"
#include "folder/names.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static volatile sig_atomic_t signalled, terminated, interrupted;
static double launched;

static void note_signal(int number) {
  signalled = 1;
  if (number == SIGTERM || number == SIGHUP) terminated = 1;
  if (number == SIGINT) interrupted = 1;
}

void kgs_catch_signals(bool ignore_hangup) {
  launched = kgs_now();
  struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigaction(SIGUSR1, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGHUP, ignore_hangup ? &(struct sigaction){.sa_handler = SIG_IGN} : &action, NULL);
  action.sa_flags |= SA_RESETHAND; // a second Ctrl-C ends the run at once
  sigaction(SIGINT, &action, NULL);
  signal(SIGPIPE, SIG_IGN); // a closed log is no reason to lose a run
  signal(SIGXFSZ, SIG_IGN); // let the write fail, with a message
}

double kgs_launch_time(void) { return launched; }

bool kgs_was_terminated(MPI_Comm comm) { return kgs_any(comm, terminated); }
bool kgs_was_interrupted(MPI_Comm comm) { return kgs_any(comm, terminated || interrupted); }

static double seconds_to_exit(double limit) {
  return fmin(limit / 2, kgs_launcher_exit_seconds()) + fmin(limit / 50, 10);
}

KgsWatch kgs_watch(const KgsSettings *settings, const KgsFolder *folder) {
  double limit = settings->limits.wall_limit;
  return (KgsWatch){.limits = settings->limits,
                    .deadline = launched + limit - seconds_to_exit(limit),
                    .folder = folder,
                    .last_checkpoint = kgs_now(),
                    .last_look = -INFINITY};
}

/* Going on commits the run to a step, perhaps a snapshot, a checkpoint, and the exit. */
static bool out_of_time(const KgsWatch *watch, double now) {
  double needed = 1.5 * (watch->step_seconds + 2 * watch->write_seconds);
  return watch->limits.wall_limit > 0 && now + needed >= watch->deadline;
}

static bool stop_file_is_there(KgsWatch *watch, double now) {
  if (now - watch->last_look < 0.2) return false; // spare a shared file system
  watch->last_look = now;
  kgs_folder_refresh(watch->folder);
  return faccessat(watch->folder->descriptor, KGS_STOP_FILE, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
}

static KgsVerdict own_verdict(KgsWatch *watch, const KgsSpace *space) {
  double now = kgs_now();
  bool root = kgs_rank(space->comm) == 0;
  if (!kgs_state_seems_finite(space)) return KGS_NOT_FINITE;
  if (root && stop_file_is_there(watch, now)) return KGS_STOP_REQUESTED;
  if (signalled) return KGS_STOP_SIGNAL;
  if (out_of_time(watch, now)) return KGS_STOP_WALL_LIMIT;
  if (watch->limits.stop_after > 0 && watch->steps >= watch->limits.stop_after)
    return KGS_STOP_AFTER;
  if (watch->steps > 0 && now - watch->last_checkpoint >= watch->limits.checkpoint_every)
    return KGS_CHECKPOINT_DUE;
  return KGS_GO_ON;
}

KgsVerdict kgs_verdict(KgsWatch *watch, const KgsSpace *space) {
  int verdict = (int)own_verdict(watch, space);
  MPI_Allreduce(MPI_IN_PLACE, &verdict, 1, MPI_INT, MPI_MAX, space->comm);
  return (KgsVerdict)verdict;
}

const char *kgs_stop_reason(KgsVerdict verdict) {
  switch (verdict) {
  case KGS_STOP_AFTER:
    return "-stop_after";
  case KGS_STOP_WALL_LIMIT:
    return "-wall_limit";
  case KGS_STOP_REQUESTED:
    return "the file STOP";
  default:
    return "a signal";
  }
}
