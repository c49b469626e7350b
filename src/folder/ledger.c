#include "folder/ledger.h"

#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 16, NEW_FILE = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC };

static KgsStatus outcome(const KgsLedger *l, int error) {
  return error ? kgs_write_error(l->folder, l->name.text, error) : KGS_OK;
}

KgsStatus kgs_ledger_open(KgsLedger *l, KgsFolder *folder, const char *name) {
  KgsLabel temporary = kgs_temporary_name(name);
  int twin = openat(folder->descriptor, temporary.text, NEW_FILE, 0600);
  if (twin < 0) return kgs_write_error(folder, name, errno);
  unlinkat(folder->descriptor, temporary.text, 0);
  *l = (KgsLedger){.folder = folder, .name = kgs_label("%s", name), .file = -1, .twin = twin};
  return KGS_OK;
}

static int copy_twin(const KgsLedger *l, int file) {
  char chunk[CHUNK];
  int error = 0;
  for (int64_t at = 0; at < l->size && !error; at += CHUNK) {
    int64_t count = kgs_min(CHUNK, l->size - at);
    error = kgs_read_at(l->twin, chunk, count, at);
    if (!error) error = kgs_write_at(file, chunk, count, at);
  }
  return error ? error : kgs_sync_open(file);
}

KgsStatus kgs_ledger_publish(KgsLedger *l) {
  if (l->file >= 0) close(l->file);
  KgsLabel temporary = kgs_temporary_name(l->name.text);
  l->file = openat(l->folder->descriptor, temporary.text, NEW_FILE, 0666);
  int error = l->file < 0 ? errno : copy_twin(l, l->file);
  if (error) unlinkat(l->folder->descriptor, temporary.text, 0);
  KGS_TRY(outcome(l, error));
  l->checked = l->size;
  return kgs_publish(l->folder, temporary.text, l->name.text, KGS_AT_ONCE);
}

/* Whether the file under the ledger's name, from `start` to its end, has anything that the twin
 * does not have in that place. To open it also makes this node ask the server about it. */
static bool differs(const KgsLedger *l, int64_t start) {
  kgs_folder_refresh(l->folder);
  int file = openat(l->folder->descriptor, l->name.text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return errno != ENOENT;
  kgs_forget_pages(file, start, l->size);
  char theirs[CHUNK], ours[CHUNK];
  ssize_t count;
  for (int64_t at = start; (count = pread(file, theirs, CHUNK, at)) > 0; at += count)
    if (kgs_read_at(l->twin, ours, count, at) != 0 || memcmp(theirs, ours, (size_t)count) != 0)
      break;
  close(file);
  return count != 0;
}

static bool is_intact(const KgsLedger *l) {
  struct stat held, named;
  return fstat(l->file, &held) == 0 && held.st_size == l->size && held.st_nlink == 1 &&
         fstatat(l->folder->descriptor, l->name.text, &named, AT_SYMLINK_NOFOLLOW) == 0 &&
         named.st_ino == held.st_ino;
}

static KgsStatus restore(KgsLedger *l) {
  if (differs(l, 0)) KGS_TRY(kgs_set_aside(l->folder, l->name.text, "was changed during the run"));
  return kgs_ledger_publish(l);
}

KgsStatus kgs_ledger_add(KgsLedger *l, const char *bytes, int64_t count) {
  if (l->file >= 0 && !is_intact(l)) KGS_TRY(restore(l));
  int error = kgs_write_at(l->twin, bytes, count, l->size);
  if (!error && l->file >= 0) error = kgs_write_at(l->file, bytes, count, l->size);
  if (error == ESTALE) { // another node has replaced the file
    l->size += count;
    return restore(l);
  }
  if (!error) l->size += count;
  if (error && l->file >= 0 && ftruncate(l->file, l->size) != 0) error = errno;
  return outcome(l, error);
}

/* If the file was cut short just before a write, that write has brought back its size, and left a
 * hole that ends where it began or at the start of its page. */
KgsStatus kgs_ledger_sync(KgsLedger *l) {
  int error = kgs_sync_open(l->file);
  if (error && error != ESTALE) return outcome(l, error);
  if (error || differs(l, kgs_max(0, l->checked - CHUNK)) || !is_intact(l)) return restore(l);
  l->checked = l->size;
  return KGS_OK;
}

void kgs_ledger_close(KgsLedger *l) {
  if (!l->folder) return;
  if (l->file >= 0) close(l->file);
  close(l->twin);
  l->folder = NULL;
}
