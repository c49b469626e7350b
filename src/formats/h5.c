#include "formats/h5.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>

static hid_t access_with(__attribute__((unused)) bool locks, __attribute__((unused)) bool lenient) {
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MAJOR == 1 && H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  H5Pset_file_locking(access, locks, lenient);
#endif
  return access;
}

/* Many cluster file systems refuse locks. */
hid_t kgs_h5_access(void) { return access_with(false, true); }

/* If this process has the file open already, as h5py may, HDF5 insists on the same two flags. */
hid_t kgs_h5_open(const char *path) {
  hid_t file = H5I_INVALID_HID;
  for (int way = 0; way < 4 && file < 0; way++) {
    hid_t access = access_with(way % 2 == 1, way < 2);
    file = H5Fopen(path, H5F_ACC_RDONLY, access);
    kgs_h5_close(access);
  }
  return file;
}

bool kgs_h5_close(hid_t id) { return id < 0 || H5Idec_ref(id) >= 0; }

static bool put(hid_t object, const char *name, hid_t type, const void *values, hsize_t count) {
  hid_t shape = count > 0 ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
  hid_t attribute = H5Acreate2(object, name, type, shape, H5P_DEFAULT, H5P_DEFAULT);
  bool ok = attribute >= 0 && H5Awrite(attribute, type, values) >= 0;
  kgs_h5_close(shape);
  return kgs_h5_close(attribute) && ok;
}

static bool get(hid_t object, const char *name, hid_t type, void *values, int count) {
  hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), shape = H5Aget_space(attribute);
  bool ok = H5Sget_simple_extent_npoints(shape) == count && H5Aread(attribute, type, values) >= 0;
  kgs_h5_close(shape);
  kgs_h5_close(attribute);
  return ok;
}

bool kgs_h5_put_reals(hid_t object, const char *name, const double *values, int count) {
  return put(object, name, H5T_NATIVE_DOUBLE, values, (hsize_t)count);
}

bool kgs_h5_put_integer(hid_t object, const char *name, int64_t value) {
  return put(object, name, H5T_NATIVE_INT64, &value, 0);
}

bool kgs_h5_get_reals(hid_t object, const char *name, double *values, int count) {
  return get(object, name, H5T_NATIVE_DOUBLE, values, count);
}

bool kgs_h5_get_integer(hid_t object, const char *name, int64_t *value) {
  return get(object, name, H5T_NATIVE_INT64, value, 1);
}

static hid_t string_type(const char *text) {
  hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, *text ? strlen(text) : 1);
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

bool kgs_h5_put_string(hid_t object, const char *name, const char *value) {
  hid_t type = string_type(value);
  bool ok = put(object, name, type, value, 0);
  return kgs_h5_close(type) && ok;
}

bool kgs_h5_get_string(hid_t object, const char *name, char *value, size_t room) {
  hid_t type = string_type("");
  H5Tset_size(type, room - 1);
  value[room - 1] = '\0';
  bool ok = get(object, name, type, value, 1);
  return kgs_h5_close(type) && ok;
}

hid_t kgs_h5_create_dataset(hid_t file, const char *name, hid_t type, int rank,
                            const hsize_t *shape) {
  hid_t space = H5Screate_simple(rank, shape, NULL), creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(creation, false); // so that equal runs give equal bytes
  hid_t dataset = H5Dcreate2(file, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
  kgs_h5_close(creation);
  kgs_h5_close(space);
  return dataset;
}

bool kgs_h5_put_text(hid_t file, const char *name, const char *text) {
  hid_t type = string_type(text), dataset = kgs_h5_create_dataset(file, name, type, 0, NULL);
  bool ok = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text) >= 0;
  kgs_h5_close(type);
  return kgs_h5_close(dataset) && ok;
}

char *kgs_h5_get_text(hid_t file, const char *name) {
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), type = H5Dget_type(dataset);
  char *text = kgs_zeroed(H5Dget_storage_size(dataset) + 1);
  if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text) < 0) {
    free(text);
    text = NULL;
  }
  kgs_h5_close(type);
  kgs_h5_close(dataset);
  return text;
}

typedef struct {
  hid_t dataset, in_file, in_memory;
} Selection;

static Selection select_range(hid_t file, const char *name, KgsRange range) {
  Selection s = {.dataset = H5Dopen2(file, name, H5P_DEFAULT)};
  s.in_file = H5Dget_space(s.dataset);
  hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK] = {0};
  int rank = H5Sget_simple_extent_dims(s.in_file, count, NULL);
  start[range.axis] = (hsize_t)range.start;
  count[range.axis] = (hsize_t)range.count;
  s.in_memory = H5Screate_simple(rank, count, NULL);
  if (range.count == 0) { // a rank without data must still join a collective write
    H5Sselect_none(s.in_file);
    H5Sselect_none(s.in_memory);
  } else {
    H5Sselect_hyperslab(s.in_file, H5S_SELECT_SET, start, NULL, count, NULL);
  }
  return s;
}

static bool finish(Selection s, herr_t outcome) {
  kgs_h5_close(s.in_memory);
  kgs_h5_close(s.in_file);
  return kgs_h5_close(s.dataset) && outcome >= 0;
}

bool kgs_h5_read(hid_t file, const char *name, hid_t type, KgsRange range, double *values) {
  Selection s = select_range(file, name, range);
  return finish(s, H5Dread(s.dataset, type, s.in_memory, s.in_file, H5P_DEFAULT, values));
}

bool kgs_h5_write_as(hid_t file, const char *name, hid_t type, hid_t transfer, KgsRange range,
                     const void *values) {
  Selection s = select_range(file, name, range);
  return finish(s, H5Dwrite(s.dataset, type, s.in_memory, s.in_file, transfer, values));
}

bool kgs_h5_write(hid_t file, const char *name, hid_t transfer, KgsRange range,
                  const double *values) {
  return kgs_h5_write_as(file, name, H5T_NATIVE_DOUBLE, transfer, range, values);
}

KgsStatus kgs_h5_check_version(hid_t file, const char *path, int64_t known) {
  int64_t version;
  if (!kgs_h5_get_integer(file, "format_version", &version) || version <= known) return KGS_OK;
  return KGS_REFUSE("%s has format_version %" PRId64 ", and kgs %s reads up to version %" PRId64
                    "; use a newer kgs",
                    path, version, kgs_version(), known);
}
