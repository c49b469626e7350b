#include "base/files.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

KgsPath kgs_path(const char *format, ...) {
  KgsPath path;
  va_list args;
  va_start(args, format);
  if (vsnprintf(path.text, sizeof path.text, format, args) >= (int)sizeof path.text)
    path.text[0] = '\0'; // cut short, it could name another file
  va_end(args);
  return path;
}

KgsFile kgs_file(const char *path) { return (KgsFile){kgs_path("%s", path), kgs_path("%s", path)}; }

uint64_t kgs_unique(void) {
  uint64_t random;
  if (getentropy(&random, sizeof random) == 0) return random;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return kgs_hash(kgs_hash((uint64_t)getpid(), (uint64_t)now.tv_sec), (uint64_t)now.tv_nsec);
}

static void glance_at(const char *path) {
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file >= 0) close(file);
}

void kgs_refresh_path(const char *path) {
  if (*path != '/') glance_at(".");
  for (const char *slash = path; (slash = strchr(slash, '/')); slash++)
    glance_at(kgs_path("%.*s", (int)(slash - path + 1), path).text);
}

/* The kernel keeps a page that the stretch covers only in part, so the stretch is widened. */
void kgs_forget_pages(int file, int64_t start, int64_t end) {
  const int64_t largest_page = 2 << 20, first = start - start % largest_page;
  posix_fadvise(file, first, end - first + largest_page, POSIX_FADV_DONTNEED);
}

bool kgs_leads_to(const char *path, int file) {
  struct stat named, opened;
  return stat(path, &named) == 0 && fstat(file, &opened) == 0 && named.st_ino == opened.st_ino &&
         named.st_dev == opened.st_dev;
}

bool kgs_exists(const char *path) {
  struct stat about;
  return lstat(path, &about) == 0 || errno == EIO || errno == ESTALE;
}

double kgs_free_bytes(const char *path) {
  KgsPath place = kgs_path("%s", path);
  struct statvfs disk;
  while (statvfs(place.text, &disk) != 0) {
    KgsPath whole = place, parent = kgs_path("%s", dirname(whole.text));
    if (strcmp(parent.text, place.text) == 0) return INFINITY;
    place = parent;
  }
  return disk.f_blocks > 0 ? (double)disk.f_bavail * (double)disk.f_frsize : INFINITY;
}

KgsStatus kgs_file_error(const char *verb, const char *path, int error) {
  if (error == ENOSPC || error == EDQUOT)
    return KGS_FAIL("cannot %s %s: no space left %s; free some space, then go on with -resume",
                    verb, path, error == ENOSPC ? "on the disk" : "in your quota");
  return KGS_FAIL("cannot %s %s: %s", verb, path, strerror(error));
}

KgsStatus kgs_read_file(const char *path, size_t limit, KgsText *text) {
  FILE *file = fopen(path, "rb");
  if (!file) return KGS_REFUSE("cannot read %s: %s", path, strerror(errno));
  char chunk[4096];
  size_t count, total = 0;
  do {
    count = fread(chunk, 1, sizeof chunk, file);
    kgs_append_bytes(text, chunk, count);
    total += count;
  } while (count == sizeof chunk && total <= limit);
  int error = ferror(file) ? errno : 0;
  fclose(file);
  if (error) return KGS_REFUSE("cannot read %s: %s", path, strerror(error));
  if (total > limit)
    return KGS_REFUSE("%s is larger than the limit of %s", path,
                      kgs_show_bytes((double)limit).text);
  return KGS_OK;
}

int kgs_read_at(int file, void *bytes, int64_t count, int64_t offset) {
  for (int64_t done = 0; done < count;) {
    ssize_t n = pread(file, (char *)bytes + done, (size_t)(count - done), offset + done);
    if (n == 0) return EIO;
    if (n < 0 && errno != EINTR) return errno;
    if (n > 0) done += n;
  }
  return 0;
}

int kgs_write_at(int file, const void *bytes, int64_t count, int64_t offset) {
  for (int64_t done = 0; done < count;) {
    ssize_t n = pwrite(file, (const char *)bytes + done, (size_t)(count - done), offset + done);
    if (n < 0 && errno != EINTR) return errno;
    if (n > 0) done += n;
  }
  return 0;
}

int kgs_sync_open(int file) {
  return fsync(file) == 0 || errno == EINVAL ? 0 : errno; // EINVAL: nothing to sync here
}

int kgs_sync(const char *path) {
  int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  int error = kgs_sync_open(file);
  close(file);
  return error;
}

int kgs_sync_name(const char *path) {
  KgsPath folder = kgs_path("%s", path);
  return kgs_sync(dirname(folder.text));
}

int kgs_write_new_file(const char *path, const void *bytes, int64_t count, bool sync) {
  int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  int error = kgs_write_at(file, bytes, count, 0);
  if (!error && sync) error = kgs_sync_open(file);
  if (close(file) != 0 && !error) error = errno;
  if (error) unlink(path);
  return error;
}

KgsStatus kgs_replace_file(const char *path, const char *content) {
  KgsPath partial = kgs_path("%s.%016" PRIx64 KGS_PARTIAL, path, kgs_unique());
  int error = kgs_write_new_file(partial.text, content, (int64_t)strlen(content), true);
  if (!error) error = rename(partial.text, path) == 0 ? kgs_sync_name(path) : errno;
  if (error) unlink(partial.text);
  return error ? kgs_file_error("write", path, error) : KGS_OK;
}

int kgs_make_folders(const char *path) {
  for (size_t end = 1; path[end - 1]; end++) {
    if (path[end] != '/' && path[end] != '\0') continue;
    KgsPath parent = kgs_path("%.*s", (int)end, path);
    if (mkdir(parent.text, 0777) == 0) continue;
    int error = errno;
    if (error != EEXIST && !kgs_exists(parent.text)) return error;
  }
  return 0;
}

KgsStatus kgs_make_folder(const char *path) {
  int error = kgs_make_folders(path);
  return error ? kgs_file_error("create the folder", path, error) : KGS_OK;
}
