#include "io/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The last holder may have removed the file between our opening and our locking it. */
static bool still_named(const KgsLock *lock) {
  struct stat opened, named;
  return fstat(lock->file, &opened) == 0 && stat(lock->path.text, &named) == 0 &&
         opened.st_ino == named.st_ino;
}

KgsStatus kgs_lock(const char *folder, KgsLock *lock) {
  lock->path = kgs_path("%s/.kgs.lock", folder);
  while (!lock->held) {
    lock->remove = !kgs_exists(lock->path.text);
    lock->file = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock->file < 0 && (errno == EACCES || errno == EROFS)) {
      lock->file = open(lock->path.text, O_RDONLY | O_CLOEXEC); // another user's
      if (lock->file < 0) return KGS_OK; // nothing can be written here, as a run will find out
    }
    if (lock->file < 0) return kgs_file_error("write in", folder, errno);
    int error = flock(lock->file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    if (error == EWOULDBLOCK) {
      close(lock->file);
      return KGS_REFUSE("-output %s is in use by another kgs; wait for it, stop it, or choose "
                        "another folder",
                        folder);
    }
    if (error)
      kgs_warn(MPI_COMM_SELF, "cannot lock %s (%s); see to it that no other kgs writes there",
               folder, strerror(error));
    lock->held = still_named(lock);
    if (!lock->held) close(lock->file);
  }
  return KGS_OK;
}

void kgs_unlock(KgsLock *lock) {
  if (!lock->held) return;
  if (lock->remove) unlink(lock->path.text);
  close(lock->file);
  lock->held = false;
}
