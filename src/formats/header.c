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
} Header;

static Header make_header(int64_t step, int64_t size, uint64_t sum) {
  Header header = {.size = size};
  snprintf(header.text, sizeof header.text,
           OPENING "%" PRId64 "\nbytes %" PRId64 "\nchecksum %016" PRIx64 "\n", step, size,
           sum + kgs_hash(0, (uint64_t)step));
  return header;
}

/* With O_DSYNC an NFS client sends these bytes alone, and not its own idea of their whole page. */
static KgsStatus write_header(const KgsStore *store, Header header) {
  int file = open(store->partial.path.text, O_WRONLY | O_DSYNC | O_CLOEXEC);
  int error = file < 0 ? errno : kgs_write_at(file, header.text, KGS_HEADER_BYTES, 0);
  if (file >= 0 && close(file) != 0 && !error) error = errno;
  return error ? kgs_write_error(store->folder, store->name, error) : KGS_OK;
}

KgsStatus kgs_write_header(const KgsStore *store, int64_t step) {
  uint64_t sum;
  KGS_TRY(kgs_store_checksum(store, &sum));
  bool root = kgs_rank(store->folder->comm) == 0;
  return kgs_store_agree(store, root ? write_header(store, make_header(step, store->map.size, sum))
                                     : KGS_OK);
}

static KgsStatus read_header(const KgsFile *f, Header *header) {
  int file = open(f->path.text, O_RDONLY | O_CLOEXEC);
  if (file < 0) return kgs_file_error("read", f->shown.text, errno);
  kgs_forget_pages(file, 0, KGS_HEADER_BYTES);
  struct stat about;
  int error = fstat(file, &about) == 0 ? 0 : errno;
  header->size = error ? 0 : about.st_size;
  if (!error) error = kgs_read_at(file, header->text, kgs_min(KGS_HEADER_BYTES, header->size), 0);
  close(file);
  return error ? kgs_file_error("read", f->shown.text, error) : KGS_OK;
}

bool kgs_has_header(const char *path) {
  Header header = {0};
  KgsFile file = kgs_file(path);
  return read_header(&file, &header) == KGS_OK && kgs_starts_with(header.text, OPENING);
}

typedef struct {
  const KgsFolder *folder;
  const KgsFile *file;
} Place;

static uint64_t look_at_header(void *place) {
  const Place *p = place;
  Header header = {0};
  kgs_folder_refresh(p->folder);
  if (read_header(p->file, &header) != KGS_OK) return 0;
  return kgs_hash((uint64_t)header.size, kgs_checksum(header.text, KGS_HEADER_BYTES, 0));
}

KgsStatus kgs_check_header(const KgsFolder *folder, const char *name, bool *damaged) {
  MPI_Comm comm = folder->comm;
  KgsFile file = kgs_in_folder(folder, name);
  const char *path = file.shown.text;
  Header found = {0};
  KGS_TRY(KGS_ON_ROOT(comm, read_header(&file, &found)));
  // A node that took the name for the file that had it before would find this one damaged.
  if (kgs_see_alike(comm, look_at_header, &(Place){folder, &file}) != KGS_OK)
    return KGS_REFUSE("%s: %s; try again in a minute, or check that node's mount of the folder",
                      path, kgs_error_message());
  MPI_Bcast(&found, sizeof found, MPI_BYTE, 0, comm);
  int64_t share = kgs_round_up(kgs_ceil_div(found.size, kgs_ranks(comm)), 8);
  int64_t start = KGS_HEADER_BYTES + kgs_rank(comm) * share;
  uint64_t sum = 0;
  KGS_TRY(kgs_agree(comm,
                    kgs_add_file_checksum(&file, start, kgs_min(start + share, found.size), &sum)));
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, comm);
  Header due = make_header(strtoll(found.text + strlen(OPENING), NULL, 10), found.size, sum);
  *damaged = memcmp(found.text, due.text, KGS_HEADER_BYTES) != 0;
  return *damaged ? KGS_FAIL("%s is damaged: its checksum does not match", path) : KGS_OK;
}
