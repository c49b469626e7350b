#include "folder/folder.h"

#include "base/memory.h"
#include "folder/visibility.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void let_go(KgsFolder *f) {
  if (f->is_open) close(f->descriptor);
  f->is_open = false;
}

/* Returns 0 or an errno value. */
static int take_hold(KgsFolder *f) {
  let_go(f);
  kgs_refresh_path(f->path.text);
  f->descriptor = open(f->path.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (f->descriptor < 0) return errno;
  f->is_open = true;
  f->way_in = kgs_path("/proc/self/fd/%d", f->descriptor);
  if (!kgs_leads_to(f->way_in.text, f->descriptor)) f->way_in = f->path;
  return 0;
}

static KgsStatus open_on_root(KgsFolder *f, bool writing) {
  const char *path = f->path.text;
  int error = take_hold(f);
  if (error == ENOENT) return KGS_OK;
  if (error == ENOTDIR && kgs_exists(path))
    return KGS_REFUSE("-output %s is a file, not a folder; choose another name", path);
  if (error) return KGS_REFUSE("-output %s: %s; choose another folder", path, strerror(error));
  if (writing) KGS_TRY(kgs_lock(f->descriptor, path, &f->lock));
  kgs_folder_refresh(f); // the lock's last holder wrote until just now
  return KGS_OK;
}

typedef struct {
  KgsFolder *folder;
  KgsLabel token;
} Proof;

static uint64_t look_for_token(void *proof) {
  Proof *p = proof;
  if (kgs_rank(p->folder->comm) > 0 && take_hold(p->folder) != 0) return false;
  return faccessat(p->folder->descriptor, p->token.text, F_OK, 0) == 0;
}

/* Where no token can be written, no result can be either, and it is enough to find the folder. */
static KgsStatus open_on_the_others(KgsFolder *f, bool writing) {
  if (kgs_ranks(f->comm) == 1) return KGS_OK;
  Proof proof = {f, kgs_temporary_name("token")};
  int token = -1;
  if (writing && kgs_rank(f->comm) == 0)
    token = openat(f->descriptor, proof.token.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (token >= 0) close(token);
  if (token < 0) proof.token = kgs_label(".");
  MPI_Bcast(&proof.token, sizeof proof.token, MPI_BYTE, 0, f->comm);
  KgsStatus status = kgs_see_alike(f->comm, look_for_token, &proof);
  if (token >= 0) unlinkat(f->descriptor, proof.token.text, 0);
  if (status == KGS_OK) return KGS_OK;
  return KGS_REFUSE("-output %s is not one folder for all ranks: %s; choose a folder on a file "
                    "system that the nodes share",
                    f->path.text, kgs_error_message());
}

KgsStatus kgs_folder_open(KgsFolder *f, MPI_Comm comm, const char *path, bool writing) {
  *f = (KgsFolder){.comm = comm, .path = kgs_path("%s", path)};
  if (!f->path.text[0]) return KGS_REFUSE("-output: the path is empty or too long");
  KGS_TRY(KGS_ON_ROOT(comm, open_on_root(f, writing)));
  return KGS_ROOT_SAYS(comm, f->is_open) ? open_on_the_others(f, writing) : KGS_OK;
}

static KgsStatus create_on_root(KgsFolder *f) {
  KGS_TRY(kgs_make_folder(f->path.text));
  KGS_TRY(open_on_root(f, true));
  return f->is_open ? KGS_OK : kgs_file_error("create the folder", f->path.text, ENOENT);
}

KgsStatus kgs_folder_create(KgsFolder *f) {
  KGS_TRY(KGS_ON_ROOT(f->comm, create_on_root(f)));
  KgsStatus status = open_on_the_others(f, true);
  if (status == KGS_OK) return KGS_OK;
  kgs_folder_close(f);
  if (kgs_rank(f->comm) == 0) rmdir(f->path.text);
  return status;
}

void kgs_folder_close(KgsFolder *f) {
  kgs_unlock(&f->lock);
  kgs_listing_free(&f->unflushed);
  kgs_listing_free(&f->views);
  let_go(f);
}

static bool was_removed(const KgsFolder *f) {
  struct stat about;
  return f->is_open && (fstat(f->descriptor, &about) == 0 ? about.st_nlink == 0 : errno == ESTALE);
}

KgsStatus kgs_folder_explain(const KgsFolder *f, KgsStatus status) {
  if (status == KGS_OK || !KGS_ROOT_SAYS(f->comm, was_removed(f))) return status;
  return KGS_FAIL("cannot write in %s: the folder was removed during the run", f->path.text);
}

KgsPath kgs_folder_place(const KgsFolder *f) {
  KgsPath place;
  bool moved = f->is_open && !kgs_leads_to(f->path.text, f->descriptor);
  return moved && realpath(f->way_in.text, place.text) ? place : f->path;
}

KgsFile kgs_in_folder(const KgsFolder *f, const char *name) {
  return (KgsFile){.path = f->is_open ? kgs_path("%s/%s", f->way_in.text, name) : (KgsPath){""},
                   .shown = kgs_path("%s/%s", f->path.text, name)};
}

KgsLabel kgs_temporary_name(const char *name) {
  return kgs_label("kgs-%016" PRIx64 ".%.100s" KGS_PARTIAL, kgs_unique(), basename(name));
}

bool kgs_is_temporary_name(const char *name) {
  return kgs_starts_with(name, "kgs-") && strspn(name + 4, "0123456789abcdef") == 16 &&
         name[20] == '.' && strstr(name + 20, KGS_PARTIAL);
}

void kgs_folder_refresh(const KgsFolder *f) {
  int again = f->is_open ? openat(f->descriptor, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
  if (again >= 0) close(again);
}

bool kgs_folder_has(const KgsFolder *f, const char *name) {
  return kgs_exists(kgs_in_folder(f, name).path.text);
}

KgsStatus kgs_folder_add_subfolder(const KgsFolder *f, const char *name) {
  KgsFile subfolder = kgs_in_folder(f, name);
  int error = kgs_make_folders(subfolder.path.text);
  return error ? kgs_file_error("create the folder", subfolder.shown.text, error) : KGS_OK;
}

KgsStatus kgs_folder_remove(const KgsFolder *f, const char *name) {
  if (unlinkat(f->descriptor, name, 0) == 0 || errno == ENOENT) return KGS_OK;
  int error = errno;
  return kgs_file_error("remove", kgs_in_folder(f, name).shown.text, error);
}

void kgs_listing_add(KgsListing *l, const char *name) {
  if ((l->count & (l->count - 1)) == 0) // full at each power of two
    l->names = kgs_resize(l->names, (size_t)(2 * l->count + 1) * sizeof *l->names);
  l->names[l->count++] = kgs_format("%s", name);
}

/* Returns 0 or an errno value. */
static int read_names(DIR *open, KgsListing *listing) {
  for (;;) {
    errno = 0;
    const struct dirent *entry = readdir(open);
    if (!entry) return errno;
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
      kgs_listing_add(listing, entry->d_name);
  }
}

KgsStatus kgs_list(const KgsFolder *folder, const char *subfolder, KgsListing *listing) {
  *listing = (KgsListing){0};
  KgsFile file = kgs_in_folder(folder, subfolder);
  DIR *open = opendir(file.path.text);
  int error = open ? read_names(open, listing) : errno;
  if (open) closedir(open);
  if (!error || error == ENOENT || error == ENOTDIR) return KGS_OK;
  return kgs_file_error("read", file.shown.text, error);
}

bool kgs_listing_has(const KgsListing *listing, const char *name) {
  for (int64_t n = 0; n < listing->count; n++)
    if (strcmp(listing->names[n], name) == 0) return true;
  return false;
}

void kgs_listing_free(KgsListing *listing) {
  for (int64_t n = 0; n < listing->count; n++) free(listing->names[n]);
  free(listing->names);
  *listing = (KgsListing){0};
}
