#include "io/store.h"

#include "io/checksum.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { METADATA_BYTES = 32 << 10 };

static int64_t slice_bytes(const KgsStore *s) {
  int64_t bytes = sizeof(double);
  for (int axis = 1; axis < s->rank; axis++) bytes *= (int64_t)s->shape[axis];
  return bytes;
}

static int64_t array_bytes(const KgsStore *s) { return (int64_t)s->shape[0] * slice_bytes(s); }

/* Where this rank's part of an array starts in the file, and its length. */
static int64_t own_offset(const KgsStore *s, int a) {
  return s->map.offsets[a] + s->range.start * slice_bytes(s);
}

static int64_t own_bytes(const KgsStore *s) { return s->range.count * slice_bytes(s); }

static KgsStatus write_error(const KgsStore *s) {
  return KGS_FAIL("cannot write %s; check that the disk has space and is in order, then go on with "
                  "-resume",
                  s->path);
}

KgsStatus kgs_store_agree(const KgsStore *s, KgsStatus status) {
  status = kgs_agree(s->comm, status);
  if (status != KGS_OK && kgs_rank(s->comm) == 0) unlink(s->partial.text);
  return status;
}

/* Not posix_fallocate, whose fallback writes every block from one rank and reserves nothing on a
 * file system that compresses. */
static KgsStatus reserve(KgsStore *s, int64_t bytes) {
  int file = open(s->partial.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666), error;
  if (file < 0) return kgs_file_error("write", s->path, errno);
  do error = fallocate(file, 0, 0, bytes) == 0 ? 0 : errno;
  while (error == EINTR);
  close(file);
  s->map.reserved = !error;
  if (!error || error == EOPNOTSUPP || error == ENOSYS) return KGS_OK;
  return kgs_file_error("write", s->path, error);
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
  unlink(s->partial.text); // ranks of a killed job may still be writing to it
  KGS_TRY(reserve(s, KGS_STORED_ARRAYS * array_bytes(s) + s->extra_bytes + METADATA_BYTES));
  hid_t access = writing_access(), creation = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_userblock(creation, (hsize_t)s->header_bytes);
  H5Pset_obj_track_times(creation, false);
  s->file = H5Fcreate(s->partial.text, H5F_ACC_TRUNC, creation, access);
  kgs_h5_close(creation);
  kgs_h5_close(access);
  bool ok = s->file >= 0;
  for (int a = 0; a < KGS_STORED_ARRAYS && ok; a++) {
    hid_t set = kgs_h5_create_dataset(s->file, s->names[a], H5T_NATIVE_DOUBLE, s->rank, s->shape);
    s->map.offsets[a] = (int64_t)H5Dget_offset(set);
    ok = kgs_h5_close(set) && s->map.offsets[a] % 8 == 0;
  }
  if (!ok) kgs_h5_close(s->file);
  return ok ? KGS_OK : write_error(s);
}

KgsStatus kgs_store_begin(KgsStore *s) {
  s->partial = kgs_path("%s" KGS_PARTIAL, s->path);
  s->file = H5I_INVALID_HID;
  return kgs_store_agree(s, kgs_rank(s->comm) == 0 ? create(s) : KGS_OK);
}

static KgsStatus measure(KgsStore *s) {
  struct stat about;
  if (stat(s->partial.text, &about) != 0) return kgs_file_error("write", s->path, errno);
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
  H5Pset_fapl_mpio(access, comm, hints);
  H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
  MPI_Info_free(&hints);
}

static KgsStatus write_arrays(const KgsStore *s) {
  hid_t access = writing_access(), transfer = H5Pcreate(H5P_DATASET_XFER);
  if (kgs_ranks(s->comm) > 1) go_parallel(s->comm, access, transfer);
  hid_t file = H5Fopen(s->partial.text, H5F_ACC_RDWR, access);
  KgsStatus status = kgs_agree(s->comm, file >= 0 ? KGS_OK : write_error(s));
  bool open_everywhere = status == KGS_OK; // else closing would wait for the ranks that failed
  for (int a = 0; a < KGS_STORED_ARRAYS && status == KGS_OK; a++) {
    bool ok = kgs_h5_write(file, s->names[a], transfer, s->range, s->values[a]);
    status = kgs_agree(s->comm, ok ? KGS_OK : write_error(s));
  }
  if (open_everywhere && !kgs_h5_close(file)) status = write_error(s);
  kgs_h5_close(transfer);
  kgs_h5_close(access);
  return status == KGS_OK ? kgs_sync(s->partial.text) : status;
}

static uint64_t own_checksum(const KgsStore *s) {
  uint64_t sum = 0;
  for (int a = 0; a < KGS_STORED_ARRAYS; a++)
    sum += kgs_checksum(s->values[a], own_bytes(s), own_offset(s, a));
  return sum;
}

static KgsStatus read_back(const KgsStore *s) {
  uint64_t sum = 0;
  for (int a = 0; a < KGS_STORED_ARRAYS; a++)
    if (kgs_add_file_checksum(s->partial.text, own_offset(s, a), own_offset(s, a) + own_bytes(s),
                              &sum) != KGS_OK)
      return write_error(s);
  return sum == own_checksum(s) ? KGS_OK : write_error(s);
}

KgsStatus kgs_store_write(KgsStore *s, bool described) {
  bool root = kgs_rank(s->comm) == 0;
  KGS_TRY(kgs_store_agree(s, root ? close_and_reserve(s, described) : KGS_OK));
  MPI_Bcast(&s->map, sizeof s->map, MPI_BYTE, 0, s->comm);
  KGS_TRY(kgs_store_agree(s, write_arrays(s)));
  if (!s->map.reserved) KGS_TRY(kgs_store_agree(s, read_back(s)));
  return kgs_store_agree(s, root ? measure(s) : KGS_OK);
}

/* Everything between and around the arrays, which lie in the order of their creation. */
static KgsStatus add_metadata(const KgsStore *s, uint64_t *sum) {
  int64_t start = s->header_bytes;
  for (int a = 0; a < KGS_STORED_ARRAYS; a++) {
    KGS_TRY(kgs_add_file_checksum(s->partial.text, start, s->map.offsets[a], sum));
    start = s->map.offsets[a] + array_bytes(s);
  }
  return kgs_add_file_checksum(s->partial.text, start, s->map.size, sum);
}

KgsStatus kgs_store_checksum(const KgsStore *s, uint64_t *sum) {
  *sum = own_checksum(s);
  KGS_TRY(kgs_store_agree(s, kgs_rank(s->comm) == 0 ? add_metadata(s, sum) : KGS_OK));
  MPI_Allreduce(MPI_IN_PLACE, sum, 1, MPI_UINT64_T, MPI_SUM, s->comm);
  return KGS_OK;
}
