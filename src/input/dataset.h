/* What one dataset of a user's file says of itself. Nothing here is collective. */
#pragma once

#include "formats/h5.h"
#include "input/input.h"

typedef struct {
  int rank; /* negative for what is no dataset */
  hsize_t sizes[H5S_MAX_RANK];
  bool is_real;
  bool is_complex;
  const char *const *members; /* the names of its two parts, but NULL for HDF5's own complex type */
  bool is_axis;               /* it is a dimension of other datasets */
  bool is_unwritten;          /* a netCDF variable that was defined and no more */
  KgsLabel missing_filter;
  KgsCoding coding;
} KgsDataset;

KgsDataset kgs_look_at(hid_t file, const char *name);

/* A new copy of HDF5's own type for a double complex, which it has from version 2.0. */
hid_t kgs_native_complex(void);

/* The root group of the file that holds the dataset, which an external link makes another. */
hid_t kgs_home_of(hid_t file, const char *name);

/* Why a name in the file gives no dataset, or "" if there is no such name or it is a group. */
KgsPath kgs_why_unreadable(hid_t file, const char *name);

/* Reads an attribute of at most `most` numbers. Gives their count, or 0. */
int kgs_attribute_numbers(hid_t object, const char *name, double *values, int most);

/* A text attribute, which the caller frees, or NULL; and its start, or "". */
char *kgs_attribute_string(hid_t object, const char *name);
KgsLabel kgs_attribute_text(hid_t object, const char *name);

static inline bool kgs_is_missing(const KgsCoding *coding, double stored) {
  for (int m = 0; m < coding->mark_count; m++)
    if (stored == coding->marks[m]) return true;
  return false;
}

static inline double kgs_unpack(const KgsCoding *coding, double stored) {
  if (stored < 0) stored += coding->wrap;
  return coding->offset == 0 ? coding->scale * stored : coding->scale * stored + coding->offset;
}

/* Lets HDF5 read h5py's compression="lzf", which it does not know by itself. Does nothing in a
 * build without liblzf, or if the process has that filter already, as with h5py. */
void kgs_register_lzf(void);
