#include "folder/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char NAME[] = ".kgs.lock";

/* Both kinds, which do not see each other: on GPFS only fcntl's holds across nodes, and kgs 0.1.0
 * takes flock's. NFS turns the second into the first, so both must have one owner, the open file.
 * Returns 0 if either is held, EWOULDBLOCK if another process has either, else an errno value. */
static int take_locks(int file) {
  bool writable = (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDWR;
  struct flock whole = {.l_type = writable ? F_WRLCK : F_RDLCK, .l_whence = SEEK_SET};
  int first = fcntl(file, F_OFD_SETLK, &whole) == 0 ? 0 : errno;
  if (first == EWOULDBLOCK || first == EACCES) return EWOULDBLOCK;
  int second = flock(file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  return first || second == EWOULDBLOCK ? second : 0;
}

/* The last holder may have removed the file between our opening and our locking it. And a copy of
 * the folder that was made of links would share its lock, so such a file makes way for another. */
static bool is_the_folders_own(const KgsLock *lock) {
  struct stat opened, named;
  if (fstat(lock->file, &opened) != 0 || fstatat(lock->folder, NAME, &named, 0) != 0 ||
      opened.st_ino != named.st_ino)
    return false;
  return opened.st_nlink <= 1 || unlinkat(lock->folder, NAME, 0) != 0;
}

static int open_file(KgsLock *lock) {
  struct stat about;
  lock->remove = fstatat(lock->folder, NAME, &about, AT_SYMLINK_NOFOLLOW) != 0;
  if (!lock->remove && S_ISLNK(about.st_mode)) lock->remove = unlinkat(lock->folder, NAME, 0) == 0;
  return openat(lock->folder, NAME, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
}

KgsStatus kgs_lock(int folder, const char *path, KgsLock *lock) {
  lock->folder = folder;
  while (!lock->held) {
    lock->file = open_file(lock);
    if (lock->file < 0 && (errno == EACCES || errno == EROFS)) {
      lock->file = openat(folder, NAME, O_RDONLY | O_CLOEXEC); // another user's
      if (lock->file < 0) return KGS_OK; // nothing can be written here, as a run will find out
    }
    if (lock->file < 0) return kgs_file_error("write in", path, errno);
    int error = take_locks(lock->file);
    if (error == EWOULDBLOCK) {
      close(lock->file);
      return KGS_REFUSE("-output %s is in use by another kgs; wait for it, stop it, or choose "
                        "another folder",
                        path);
    }
    if (error)
      kgs_warn(MPI_COMM_SELF, "cannot lock %s (%s); see to it that no other kgs writes there", path,
               strerror(error));
    lock->held = is_the_folders_own(lock);
    if (!lock->held) close(lock->file);
  }
  return KGS_OK;
}

void kgs_unlock(KgsLock *lock) {
  if (!lock->held) return;
  if (lock->remove) unlinkat(lock->folder, NAME, 0);
  close(lock->file);
  lock->held = false;
}
