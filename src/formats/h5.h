/* Small conveniences over HDF5. None is collective. Those that return bool leave no message,
 * because only the caller knows what the failure means. */
#pragma once

#include "base/files.h"

#include <hdf5.h>

/* A new file access list, with HDF5's locks and its printed error stacks turned off. */
hid_t kgs_h5_access(void);

/* Opens a file for reading on this rank alone. Negative on failure. */
hid_t kgs_h5_open(const char *path);

/* Closes any kind of identifier, and ignores one that is negative. */
bool kgs_h5_close(hid_t id);

/* Attributes. A count of 0 writes a scalar. A read fails unless it finds `count` values. */
bool kgs_h5_put_reals(hid_t object, const char *name, const double *values, int count);
bool kgs_h5_put_integer(hid_t object, const char *name, int64_t value);
bool kgs_h5_put_string(hid_t object, const char *name, const char *value);
bool kgs_h5_get_reals(hid_t object, const char *name, double *values, int count);
bool kgs_h5_get_integer(hid_t object, const char *name, int64_t *value);
bool kgs_h5_get_string(hid_t object, const char *name, char *value, size_t room);

/* A string as a dataset. The caller frees what it gets, which is NULL on failure. */
bool kgs_h5_put_text(hid_t file, const char *name, const char *text);
char *kgs_h5_get_text(hid_t file, const char *name);

/* A contiguous dataset whose place in the file is fixed at once, and left unwritten. */
hid_t kgs_h5_create_dataset(hid_t file, const char *name, hid_t type, int rank,
                            const hsize_t *shape);

/* The part of a dataset that a rank reads or writes: a range along one axis, perhaps empty. */
typedef struct {
  int axis;
  int64_t start, count;
} KgsRange;

bool kgs_h5_read(hid_t file, const char *name, hid_t type, KgsRange range, double *values);
bool kgs_h5_write(hid_t file, const char *name, hid_t transfer, KgsRange range,
                  const double *values);
bool kgs_h5_write_as(hid_t file, const char *name, hid_t type, hid_t transfer, KgsRange range,
                     const void *values);

/* Refuses a file whose format_version is newer than `known`. */
KgsStatus kgs_h5_check_version(hid_t file, const char *path, int64_t known);
