#include "folder/publish.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

KgsStatus kgs_write_error(const KgsFolder *f, const char *name, int error) {
  return kgs_file_error("write", kgs_path("%s/%s", kgs_folder_place(f).text, name).text, error);
}

KgsStatus kgs_move(const KgsFolder *f, const char *from, const char *to) {
  if (renameat(f->descriptor, from, f->descriptor, to) == 0) return KGS_OK;
  return kgs_write_error(f, to, errno);
}

KgsStatus kgs_publish(KgsFolder *f, const char *temporary, const char *name,
                      KgsDurability durability) {
  KgsStatus status = kgs_move(f, temporary, name);
  if (status != KGS_OK) {
    unlinkat(f->descriptor, temporary, 0);
    return status;
  }
  if (durability == KGS_WHEN_FLUSHED) f->unflushed = true;
  int error = durability == KGS_AT_ONCE ? kgs_sync_name(kgs_in_folder(f, name).path.text) : 0;
  return error ? kgs_write_error(f, name, error) : KGS_OK;
}

KgsStatus kgs_publish_bytes(KgsFolder *f, const char *name, const void *bytes, int64_t count,
                            KgsDurability durability) {
  KgsLabel temporary = kgs_temporary_name(name);
  int error = kgs_write_new_file(kgs_in_folder(f, temporary.text).path.text, bytes, count,
                                 durability == KGS_AT_ONCE);
  return error ? kgs_write_error(f, name, error) : kgs_publish(f, temporary.text, name, durability);
}

KgsStatus kgs_flush_folder(KgsFolder *f) {
  if (f->unflushed && syncfs(f->descriptor) != 0)
    return kgs_file_error("write in", f->path.text, errno);
  f->unflushed = false;
  return KGS_OK;
}

/* Where `closing` starts in a file that is this folder's alone, or −1. */
static int64_t find_closing(int file, const char *closing) {
  struct stat about;
  KgsLabel found = {""};
  int64_t length = (int64_t)strlen(closing);
  bool fits = fstat(file, &about) == 0 && about.st_nlink == 1 && length < (int64_t)sizeof found &&
              kgs_read_at(file, found.text, length, about.st_size - length) == 0;
  return fits && strcmp(found.text, closing) == 0 ? about.st_size - length : -1;
}

bool kgs_insert_before(const KgsFolder *f, const char *name, const char *closing,
                       const char *text) {
  int file = openat(f->descriptor, name, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
  if (file < 0) return false;
  int64_t at = find_closing(file, closing), tail = (int64_t)strlen(closing);
  char *both = kgs_format("%s%s", text, closing);
  bool inserted = at >= 0 && kgs_write_at(file, both, (int64_t)strlen(both), at) == 0;
  if (at >= 0 && !inserted && ftruncate(file, at + tail) == 0)
    kgs_write_at(file, closing, tail, at);
  free(both);
  return close(file) == 0 && inserted;
}

KgsPath kgs_free_name(const KgsFolder *f, const char *stem) {
  struct stat about;
  for (int n = 1;; n++) {
    KgsPath name = kgs_path("%skept%d", stem, n);
    if (fstatat(f->descriptor, name.text, &about, AT_SYMLINK_NOFOLLOW) != 0) return name;
  }
}

KgsStatus kgs_set_aside(const KgsFolder *f, const char *name, const char *why) {
  KgsPath kept = kgs_free_name(f, kgs_path("%s.", name).text), place = kgs_folder_place(f);
  KGS_TRY(kgs_move(f, name, kept.text));
  kgs_warn(MPI_COMM_SELF, "%s/%s %s, so it is kept as %s/%s", place.text, name, why, place.text,
           kept.text);
  return KGS_OK;
}
