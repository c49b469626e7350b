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

/* A user may move a subfolder away at any moment, to make room. */
static int rename_into_place(const KgsFolder *f, const char *temporary, const char *name) {
  enum { MOST_TRIES = 100 };
  int subfolder_length = (int)(basename(name) - name);
  for (int tries = 1; renameat(f->descriptor, temporary, f->descriptor, name) != 0; tries++) {
    if (errno != ENOENT || subfolder_length == 0 || tries == MOST_TRIES) return errno;
    KgsFile subfolder = kgs_in_folder(f, kgs_path("%.*s", subfolder_length, name).text);
    int error = kgs_make_folders(subfolder.path.text);
    if (error && error != ENOENT) return error;
  }
  return 0;
}

/* What has been moved away meanwhile is the user's to look after. */
static KgsStatus unless_moved(const KgsFolder *f, const char *name, int error) {
  return error && error != ENOENT ? kgs_write_error(f, name, error) : KGS_OK;
}

KgsStatus kgs_publish(KgsFolder *f, const char *temporary, const char *name,
                      KgsDurability durability) {
  int error = rename_into_place(f, temporary, name);
  if (error) {
    unlinkat(f->descriptor, temporary, 0);
    return kgs_write_error(f, name, error);
  }
  if (durability == KGS_AT_ONCE)
    return unless_moved(f, name, kgs_sync_name(kgs_in_folder(f, name).path.text));
  kgs_listing_add(&f->unflushed, name);
  return KGS_OK;
}

KgsStatus kgs_publish_bytes(KgsFolder *f, const char *name, const void *bytes, int64_t count,
                            KgsDurability durability) {
  KgsLabel temporary = kgs_temporary_name(name);
  int error = kgs_write_new_file(kgs_in_folder(f, temporary.text).path.text, bytes, count,
                                 durability == KGS_AT_ONCE);
  return error ? kgs_write_error(f, name, error) : kgs_publish(f, temporary.text, name, durability);
}

static KgsStatus sync_each(const KgsFolder *f, const KgsListing *files) {
  for (int64_t n = 0; n < files->count; n++) {
    KgsPath path = kgs_in_folder(f, files->names[n]).path;
    int error = kgs_sync(path.text);
    KGS_TRY(unless_moved(f, files->names[n], error ? error : kgs_sync_name(path.text)));
  }
  return KGS_OK;
}

/* One syncfs is far quicker than an fsync of each file, but its error may be any job's. */
KgsStatus kgs_flush_folder(KgsFolder *f) {
  bool flushed = f->unflushed.count == 0 || syncfs(f->descriptor) == 0;
  KgsStatus status = flushed ? KGS_OK : sync_each(f, &f->unflushed);
  kgs_listing_free(&f->unflushed);
  return status;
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
