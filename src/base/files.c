#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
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

bool kgs_exists(const char *path) {
  struct stat about;
  return lstat(path, &about) == 0 || errno == EIO || errno == ESTALE;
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

KgsStatus kgs_sync(const char *path) {
  int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return kgs_file_error("write", path, errno);
  int error = fsync(file) == 0 || errno == EINVAL ? 0 : errno; // EINVAL: nothing to sync here
  close(file);
  return error ? kgs_file_error("write", path, error) : KGS_OK;
}

KgsStatus kgs_rename(const char *from, const char *to) {
  if (rename(from, to) != 0) return kgs_file_error("write", to, errno);
  KgsPath folder = kgs_path("%s", to);
  return kgs_sync(dirname(folder.text));
}

KgsStatus kgs_replace_file(const char *path, const char *content) {
  KgsPath partial = kgs_path("%s" KGS_PARTIAL, path);
  int file = open(partial.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0) return kgs_file_error("write", path, errno);
  int error = kgs_write_at(file, content, (int64_t)strlen(content), 0);
  if (close(file) != 0 && !error) error = errno;
  KgsStatus status = error ? kgs_file_error("write", path, error) : kgs_sync(partial.text);
  if (status == KGS_OK) status = kgs_rename(partial.text, path);
  if (status != KGS_OK) unlink(partial.text);
  return status;
}

KgsStatus kgs_make_folder(const char *path) {
  for (size_t end = 1; path[end - 1]; end++) {
    if (path[end] != '/' && path[end] != '\0') continue;
    KgsPath parent = kgs_path("%.*s", (int)end, path);
    if (mkdir(parent.text, 0777) == 0) continue;
    int error = errno;
    if (!kgs_exists(parent.text)) return kgs_file_error("create the folder", path, error);
  }
  return KGS_OK;
}
