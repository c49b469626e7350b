#include "folder/visibility.h"

#include "base/hash.h"
#include "base/node.h"
#include "base/profile.h"
#include "folder/checksum.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static const double PATIENCE_SECONDS = 2;

static uint64_t roots_look(MPI_Comm comm, KgsLook *look, void *thing) {
  uint64_t seen = kgs_rank(comm) == 0 ? look(thing) : 0;
  MPI_Bcast(&seen, 1, MPI_UINT64_T, 0, comm);
  return seen;
}

static bool comes_to_see(uint64_t due, KgsLook *look, void *thing) {
  for (double deadline = kgs_now() + PATIENCE_SECONDS; look(thing) != due; usleep(100000))
    if (kgs_now() > deadline) return false;
  return true;
}

KgsStatus kgs_see_alike(MPI_Comm comm, KgsLook *look, void *thing) {
  if (kgs_ranks(comm) == 1) return KGS_OK;
  uint64_t due = roots_look(comm, look, thing);
  bool sees = kgs_rank(comm) == 0 || comes_to_see(due, look, thing);
  if (!kgs_any(comm, !sees)) return KGS_OK;
  KgsLabel first_host = kgs_host();
  MPI_Bcast(&first_host, sizeof first_host, MPI_BYTE, 0, comm);
  return kgs_agree(comm, sees ? KGS_OK
                              : KGS_REFUSE("rank %d on %s does not see what rank 0 on %s sees",
                                           kgs_rank(comm), kgs_host().text, first_host.text));
}

static struct stat look_up(const char *path) {
  struct stat about;
  kgs_refresh_path(path);
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0 || fstat(file, &about) != 0) about = (struct stat){0};
  if (file >= 0) close(file);
  return about;
}

static uint64_t look_at_content(void *path) {
  int64_t size = look_up(path).st_size;
  uint64_t sum = kgs_hash(0, (uint64_t)size);
  KgsFile file = kgs_file(path);
  return kgs_add_file_checksum(&file, 0, size, &sum) == KGS_OK ? sum : 0;
}

/* To read all of a large file on every rank would take long, so its inode and dates may vouch. */
static bool is_one_large_file(MPI_Comm comm, const char *path) {
  struct stat s = look_up(path);
  int64_t marks[] = {s.st_size, (int64_t)s.st_ino, s.st_ctim.tv_sec, s.st_ctim.tv_nsec};
  uint64_t own = 0;
  for (int m = 0; m < KGS_COUNT(marks); m++) own = kgs_hash(own, (uint64_t)marks[m]);
  uint64_t roots = own;
  MPI_Bcast(&roots, 1, MPI_UINT64_T, 0, comm);
  return !kgs_any(comm, own != roots || s.st_size < 1 << 24);
}

KgsStatus kgs_see_same_file(MPI_Comm comm, const char *path) {
  return is_one_large_file(comm, path) ? KGS_OK
                                       : kgs_see_alike(comm, look_at_content, (void *)path);
}
