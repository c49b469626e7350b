#include "formats/header.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "folder/checksum.h"
#include "folder/publish.h"
#include "folder/visibility.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OPENING "kgs checkpoint\nstep "

typedef struct {
  char text[KGS_HEADER_BYTES + 1];
  int64_t size; /* of the file */
} Seal;

static Seal make_seal(int64_t step, int64_t size, uint64_t sum) {
  Seal seal = {.size = size};
  snprintf(seal.text, sizeof seal.text,
           OPENING "%" PRId64 "\nbytes %" PRId64 "\nchecksum %016" PRIx64 "\n", step, size,
           sum + kgs_hash(0, (uint64_t)step));
  return seal;
}

/* With O_DSYNC an NFS client sends these bytes alone, and not its own idea of their whole page. */
static KgsStatus write_seal(const KgsStore *store, Seal seal) {
  int file = open(store->partial.path.text, O_WRONLY | O_DSYNC | O_CLOEXEC);
  int error = file < 0 ? errno : kgs_write_at(file, seal.text, KGS_HEADER_BYTES, 0);
  if (file >= 0 && close(file) != 0 && !error) error = errno;
  return error ? kgs_write_error(store->folder, store->name, error) : KGS_OK;
}

KgsStatus kgs_write_header(const KgsStore *store, int64_t step) {
  uint64_t sum;
  KGS_TRY(kgs_store_checksum(store, &sum));
  bool root = kgs_rank(store->folder->comm) == 0;
  return kgs_store_agree(store,
                         root ? write_seal(store, make_seal(step, store->map.size, sum)) : KGS_OK);
}

static KgsStatus read_seal(const KgsFile *f, Seal *seal) {
  int file = open(f->path.text, O_RDONLY | O_CLOEXEC);
  if (file < 0) return kgs_file_error("read", f->shown.text, errno);
  kgs_forget_pages(file, 0, KGS_HEADER_BYTES);
  struct stat about;
  int error = fstat(file, &about) == 0 ? 0 : errno;
  seal->size = error ? 0 : about.st_size;
  if (!error) error = kgs_read_at(file, seal->text, kgs_min(KGS_HEADER_BYTES, seal->size), 0);
  close(file);
  return error ? kgs_file_error("read", f->shown.text, error) : KGS_OK;
}

bool kgs_has_header(const char *path) {
  Seal seal = {0};
  KgsFile file = kgs_file(path);
  return read_seal(&file, &seal) == KGS_OK && kgs_starts_with(seal.text, OPENING);
}

typedef struct {
  const KgsFolder *folder;
  const KgsFile *file;
} Place;

static uint64_t look_at_seal(void *place) {
  const Place *p = place;
  Seal seal = {0};
  kgs_folder_refresh(p->folder);
  if (read_seal(p->file, &seal) != KGS_OK) return 0;
  return kgs_hash((uint64_t)seal.size, kgs_checksum(seal.text, KGS_HEADER_BYTES, 0));
}

KgsStatus kgs_check_header(const KgsFolder *folder, const char *name, bool *damaged) {
  MPI_Comm comm = folder->comm;
  KgsFile file = kgs_in_folder(folder, name);
  const char *path = file.shown.text;
  Seal found = {0};
  KGS_TRY(KGS_ON_ROOT(comm, read_seal(&file, &found)));
  // A node that took the name for the file that had it before would find this one damaged.
  if (kgs_see_alike(comm, look_at_seal, &(Place){folder, &file}) != KGS_OK)
    return KGS_REFUSE("%s: %s; try again in a minute, or check that node's mount of the folder",
                      path, kgs_error_message());
  MPI_Bcast(&found, sizeof found, MPI_BYTE, 0, comm);
  int64_t share = kgs_round_up(kgs_ceil_div(found.size, kgs_ranks(comm)), 8);
  int64_t start = KGS_HEADER_BYTES + kgs_rank(comm) * share;
  uint64_t sum = 0;
  KGS_TRY(kgs_agree(comm,
                    kgs_add_file_checksum(&file, start, kgs_min(start + share, found.size), &sum)));
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, comm);
  Seal due = make_seal(strtoll(found.text + strlen(OPENING), NULL, 10), found.size, sum);
  *damaged = memcmp(found.text, due.text, KGS_HEADER_BYTES) != 0;
  return *damaged ? KGS_FAIL("%s is damaged: its checksum does not match", path) : KGS_OK;
}
