#include "folder/growing_file.h"

#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 16, NEW_FILE = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC };

static KgsStatus outcome(const KgsGrowingFile *g, int error) {
  return error ? kgs_write_error(g->folder, g->name.text, error) : KGS_OK;
}

KgsStatus kgs_growing_open(KgsGrowingFile *g, KgsFolder *folder, const char *name) {
  KgsLabel temporary = kgs_temporary_name(name);
  int twin = openat(folder->descriptor, temporary.text, NEW_FILE, 0600);
  if (twin < 0) return kgs_write_error(folder, name, errno);
  unlinkat(folder->descriptor, temporary.text, 0);
  *g = (KgsGrowingFile){.folder = folder, .name = kgs_label("%s", name), .file = -1, .twin = twin};
  return KGS_OK;
}

static int copy_twin(const KgsGrowingFile *g, int file) {
  char chunk[CHUNK];
  int error = 0;
  for (int64_t at = 0; at < g->size && !error; at += CHUNK) {
    int64_t count = kgs_min(CHUNK, g->size - at);
    error = kgs_read_at(g->twin, chunk, count, at);
    if (!error) error = kgs_write_at(file, chunk, count, at);
  }
  return error ? error : kgs_sync_open(file);
}

KgsStatus kgs_growing_publish(KgsGrowingFile *g) {
  KgsLabel temporary = kgs_temporary_name(g->name.text);
  int file = openat(g->folder->descriptor, temporary.text, NEW_FILE, 0666);
  int error = file < 0 ? errno : copy_twin(g, file);
  if (error) {
    if (file >= 0) close(file);
    unlinkat(g->folder->descriptor, temporary.text, 0);
    return outcome(g, error);
  }
  if (g->file >= 0) close(g->file);
  g->file = file;
  g->checked = g->size;
  return kgs_publish(g->folder, temporary.text, g->name.text, KGS_AT_ONCE);
}

/* Whether the file under the file's name, from `start` to its end, has anything that the twin
 * does not have in that place. To open it also makes this node ask the server about it. */
static bool differs(const KgsGrowingFile *g, int64_t start) {
  kgs_folder_refresh(g->folder);
  int file = openat(g->folder->descriptor, g->name.text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return errno != ENOENT;
  kgs_forget_pages(file, start, g->size);
  char theirs[CHUNK], ours[CHUNK];
  ssize_t count;
  for (int64_t at = start; (count = pread(file, theirs, CHUNK, at)) > 0; at += count)
    if (kgs_read_at(g->twin, ours, count, at) != 0 || memcmp(theirs, ours, (size_t)count) != 0)
      break;
  close(file);
  return count != 0;
}

static bool is_intact(const KgsGrowingFile *g) {
  struct stat held, named;
  return fstat(g->file, &held) == 0 && held.st_size == g->size && held.st_nlink == 1 &&
         fstatat(g->folder->descriptor, g->name.text, &named, AT_SYMLINK_NOFOLLOW) == 0 &&
         named.st_ino == held.st_ino;
}

static KgsStatus restore(KgsGrowingFile *g) {
  if (differs(g, 0)) KGS_TRY(kgs_set_aside(g->folder, g->name.text, "was changed during the run"));
  return kgs_growing_publish(g);
}

KgsStatus kgs_growing_add(KgsGrowingFile *g, const char *bytes, int64_t count) {
  if (g->file >= 0 && !is_intact(g)) KGS_TRY(restore(g));
  int error = kgs_write_at(g->twin, bytes, count, g->size);
  if (!error && g->file >= 0) error = kgs_write_at(g->file, bytes, count, g->size);
  if (error == ESTALE) { // another node has replaced the file
    g->size += count;
    KgsStatus status = restore(g);
    if (status != KGS_OK) g->size -= count;
    return status;
  }
  if (!error) g->size += count;
  if (error && g->file >= 0 && ftruncate(g->file, g->size) != 0) error = errno;
  return outcome(g, error);
}

/* If the file was cut short just before a write, that write has brought back its size, and left a
 * hole that ends where it began or at the start of its page. */
KgsStatus kgs_growing_sync(KgsGrowingFile *g) {
  int error = kgs_sync_open(g->file);
  if (error && error != ESTALE) return outcome(g, error);
  if (error || differs(g, kgs_max(0, g->checked - CHUNK)) || !is_intact(g)) return restore(g);
  g->checked = g->size;
  return KGS_OK;
}

void kgs_growing_close(KgsGrowingFile *g) {
  if (!g->folder) return;
  if (g->file >= 0) close(g->file);
  close(g->twin);
  g->folder = NULL;
}
