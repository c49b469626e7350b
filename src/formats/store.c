#include "formats/store.h"

#include "base/memory.h"
#include "folder/checksum.h"
#include "folder/publish.h"
#include "folder/visibility.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { METADATA_BYTES = 32 << 10 };

static hid_t value_type(const KgsStore *s) {
  return s->single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

static int64_t slice_bytes(const KgsStore *s) {
  int64_t bytes = s->single ? sizeof(float) : sizeof(double);
  for (int axis = 1; axis < s->rank; axis++) bytes *= (int64_t)s->shape[axis];
  return bytes;
}

static int64_t array_bytes(const KgsStore *s) { return (int64_t)s->shape[0] * slice_bytes(s); }

/* Where this rank's part of an array starts in the file, and its length. */
static int64_t own_offset(const KgsStore *s, int a) {
  return s->map.offsets[a] + s->range.start * slice_bytes(s);
}

static int64_t own_bytes(const KgsStore *s) { return s->range.count * slice_bytes(s); }

static const void *own_values(const KgsStore *s, int a) {
  return s->make ? s->make(s->source, a) : s->values[a];
}

static KgsStatus write_error(const KgsStore *s) {
  return KGS_FAIL("cannot write %s; check that the disk has space and is in order, then go on with "
                  "-resume",
                  s->partial.shown.text);
}

KgsStatus kgs_store_agree(const KgsStore *s, KgsStatus status) {
  status = kgs_agree(s->folder->comm, status);
  if (status != KGS_OK && kgs_rank(s->folder->comm) == 0) unlink(s->partial.path.text);
  return status;
}

/* Not posix_fallocate, whose fallback writes every block from one rank and reserves nothing on a
 * file system that compresses. */
static KgsStatus reserve(KgsStore *s, int64_t bytes) {
  int file = open(s->partial.path.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666), error;
  if (file < 0) return kgs_write_error(s->folder, s->name, errno);
  do error = fallocate(file, 0, 0, bytes) == 0 ? 0 : errno;
  while (error == EINTR);
  close(file);
  s->map.reserved = !error;
  if (!error || error == EOPNOTSUPP || error == ENOSYS) return KGS_OK;
  return kgs_write_error(s->folder, s->name, error);
}

/* The format of HDF5 1.8 has a checksum on all metadata, and no flag that a crash leaves set. */
static hid_t writing_access(void) {
  hid_t access = kgs_h5_access();
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_alignment(access, 1, sizeof(double));
  H5Pset_small_data_block_size(access, 0);
  return access;
}

static KgsStatus create(KgsStore *s) {
  KGS_TRY(reserve(s, s->arrays * array_bytes(s) + s->extra_bytes + METADATA_BYTES));
  hid_t access = writing_access(), creation = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_userblock(creation, (hsize_t)s->header_bytes);
  H5Pset_obj_track_times(creation, false);
  s->file = H5Fcreate(s->partial.path.text, H5F_ACC_TRUNC, creation, access);
  kgs_h5_close(creation);
  kgs_h5_close(access);
  bool ok = s->file >= 0;
  for (int a = 0; a < s->arrays && ok; a++) {
    hid_t set = kgs_h5_create_dataset(s->file, s->names[a], value_type(s), s->rank, s->shape);
    s->map.offsets[a] = (int64_t)H5Dget_offset(set);
    ok = kgs_h5_close(set) && s->map.offsets[a] % 8 == 0;
  }
  if (!ok) kgs_h5_close(s->file);
  return ok ? KGS_OK : write_error(s);
}

KgsStatus kgs_store_begin(KgsStore *s) {
  s->temporary = kgs_temporary_name(s->name);
  MPI_Bcast(&s->temporary, sizeof s->temporary, MPI_BYTE, 0, s->folder->comm);
  s->partial = (KgsFile){kgs_in_folder(s->folder, s->temporary.text).path,
                         kgs_in_folder(s->folder, s->name).shown};
  s->file = H5I_INVALID_HID;
  return kgs_store_agree(s, kgs_rank(s->folder->comm) == 0 ? create(s) : KGS_OK);
}

static KgsStatus measure(KgsStore *s) {
  struct stat about;
  if (stat(s->partial.path.text, &about) != 0) return kgs_write_error(s->folder, s->name, errno);
  s->map.size = about.st_size;
  return KGS_OK;
}

static KgsStatus close_and_reserve(KgsStore *s, bool described) {
  if (!kgs_h5_close(s->file) || !described) return write_error(s);
  KGS_TRY(measure(s));
  return reserve(s, s->map.size);
}

/* Each rank's part is one stretch of the file, so gathering parts first would only copy them. */
static void go_parallel(MPI_Comm comm, hid_t access, hid_t transfer) {
  MPI_Info hints;
  MPI_Info_create(&hints);
  MPI_Info_set(hints, "collective_buffering", "false");
  MPI_Info_set(hints, "romio_cb_write", "disable");
  H5Pset_fapl_mpio(access, comm, hints);
  H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
  MPI_Info_free(&hints);
}

static uint64_t look_at_size(void *store) {
  const KgsStore *s = store;
  int file = open(s->partial.path.text, O_RDWR | O_CLOEXEC);
  if (file < 0) {
    kgs_folder_refresh(s->folder);
    return 0;
  }
  off_t size = lseek(file, 0, SEEK_END);
  close(file);
  return (uint64_t)size;
}

/* If only some ranks can open the file, MPI_File_open never returns. */
static KgsStatus reach(KgsStore *s) {
  if (kgs_see_alike(s->folder->comm, look_at_size, s) == KGS_OK) return KGS_OK;
  return KGS_FAIL("cannot write %s: %s; check that node's mount of the folder, then go on with "
                  "-resume",
                  s->partial.shown.text, kgs_error_message());
}

static KgsStatus write_arrays(const KgsStore *s) {
  hid_t access = writing_access(), transfer = H5Pcreate(H5P_DATASET_XFER);
  if (kgs_ranks(s->folder->comm) > 1) go_parallel(s->folder->comm, access, transfer);
  hid_t file = H5Fopen(s->partial.path.text, H5F_ACC_RDWR, access);
  KgsStatus status = kgs_agree(s->folder->comm, file >= 0 ? KGS_OK : write_error(s));
  bool open_everywhere = status == KGS_OK; // else closing would wait for the ranks that failed
  for (int a = 0; a < s->arrays && status == KGS_OK; a++) {
    bool ok =
        kgs_h5_write_as(file, s->names[a], value_type(s), transfer, s->range, own_values(s, a));
    status = kgs_agree(s->folder->comm, ok ? KGS_OK : write_error(s));
  }
  if (open_everywhere && !kgs_h5_close(file)) status = write_error(s);
  kgs_h5_close(transfer);
  kgs_h5_close(access);
  KGS_TRY(status);
  int error = kgs_sync(s->partial.path.text);
  return error ? kgs_write_error(s->folder, s->name, error) : KGS_OK;
}

/* Rank 0 writes every rank's bytes, in the order of the ranks, at `offset` in its open file. On
 * several ranks they must add up to less than 2 GB. Returns 0 or an errno value. */
static int gather_and_write(MPI_Comm comm, const void *bytes, int64_t count, int file,
                            int64_t offset) {
  int ranks = kgs_ranks(comm), own = (int)count, total = 0;
  if (ranks == 1) return kgs_write_at(file, bytes, count, offset);
  bool root = kgs_rank(comm) == 0;
  int *counts = kgs_zeroed(2 * (size_t)ranks * sizeof *counts), *starts = counts + ranks;
  MPI_Gather(&own, 1, MPI_INT, counts, 1, MPI_INT, 0, comm);
  for (int rank = 0; rank < ranks; total += counts[rank++]) starts[rank] = total;
  char *all = kgs_resize(NULL, (size_t)total + 1);
  MPI_Gatherv(bytes, own, MPI_BYTE, all, counts, starts, MPI_BYTE, 0, comm);
  int error = root ? kgs_write_at(file, all, total, offset) : 0;
  free(all);
  free(counts);
  return error;
}

static KgsStatus write_gathered(const KgsStore *s) {
  bool root = kgs_rank(s->folder->comm) == 0;
  int file = root ? open(s->partial.path.text, O_WRONLY | O_CLOEXEC) : -1;
  int error = root && file < 0 ? errno : 0;
  for (int a = 0; a < s->arrays; a++) { // all of them, since the other ranks know of no error
    int next =
        gather_and_write(s->folder->comm, own_values(s, a), own_bytes(s), file, s->map.offsets[a]);
    if (!error) error = next;
  }
  if (file >= 0 && close(file) != 0 && !error) error = errno;
  return error ? kgs_write_error(s->folder, s->name, error) : KGS_OK;
}

static uint64_t own_checksum(const KgsStore *s) {
  uint64_t sum = 0;
  for (int a = 0; a < s->arrays; a++)
    sum += kgs_checksum(own_values(s, a), own_bytes(s), own_offset(s, a));
  return sum;
}

static KgsStatus read_back(const KgsStore *s) {
  uint64_t sum = 0;
  for (int a = 0; a < s->arrays; a++)
    if (kgs_add_file_checksum(&s->partial, own_offset(s, a), own_offset(s, a) + own_bytes(s),
                              &sum) != KGS_OK)
      return write_error(s);
  return sum == own_checksum(s) ? KGS_OK : write_error(s);
}

KgsStatus kgs_store_write(KgsStore *s, bool described) {
  bool root = kgs_rank(s->folder->comm) == 0;
  KGS_TRY(kgs_store_agree(s, root ? close_and_reserve(s, described) : KGS_OK));
  if (s->gathered) return kgs_store_agree(s, write_gathered(s));
  MPI_Bcast(&s->map, sizeof s->map, MPI_BYTE, 0, s->folder->comm);
  KGS_TRY(kgs_store_agree(s, reach(s)));
  KGS_TRY(kgs_store_agree(s, write_arrays(s)));
  if (!s->map.reserved) KGS_TRY(kgs_store_agree(s, read_back(s)));
  return kgs_store_agree(s, root ? measure(s) : KGS_OK);
}

KgsStatus kgs_store_publish(const KgsStore *s) {
  return KGS_ON_ROOT(s->folder->comm, kgs_publish(s->folder, s->temporary.text, s->name,
                                                  s->gathered ? KGS_WHEN_FLUSHED : KGS_AT_ONCE));
}

/* Everything between and around the arrays, which lie in the order of their creation. */
static KgsStatus add_metadata(const KgsStore *s, uint64_t *sum) {
  int64_t start = s->header_bytes;
  for (int a = 0; a < s->arrays; a++) {
    KGS_TRY(kgs_add_file_checksum(&s->partial, start, s->map.offsets[a], sum));
    start = s->map.offsets[a] + array_bytes(s);
  }
  return kgs_add_file_checksum(&s->partial, start, s->map.size, sum);
}

KgsStatus kgs_store_checksum(const KgsStore *s, uint64_t *sum) {
  *sum = own_checksum(s);
  KGS_TRY(kgs_store_agree(s, kgs_rank(s->folder->comm) == 0 ? add_metadata(s, sum) : KGS_OK));
  MPI_Allreduce(MPI_IN_PLACE, sum, 1, MPI_UINT64_T, MPI_SUM, s->folder->comm);
  return KGS_OK;
}
