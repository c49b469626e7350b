#include "input/dataset.h"

#include "base/memory.h"

#include <float.h>
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#ifdef KGS_HAVE_LZF
#include <lzf.h>
#endif

/* What netCDF puts where no float was written. It outlives a passage through xarray. */
static const double NETCDF_FILL = 0x1.ep122;

int kgs_attribute_numbers(hid_t object, const char *name, double *values, int most) {
  for (int count = 1; count <= most; count++)
    if (kgs_h5_get_reals(object, name, values, count)) return count;
  return 0;
}

char *kgs_attribute_string(hid_t object, const char *name) {
  hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  hid_t type = H5Aget_type(attribute), shape = H5Aget_space(attribute);
  char *text = NULL, *lent = NULL;
  if (H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(shape) == 1) {
    if (H5Tis_variable_str(type) > 0 && H5Aread(attribute, type, &lent) >= 0 && lent)
      text = kgs_format("%s", lent);
    if (H5Tis_variable_str(type) == 0)
      H5Aread(attribute, type, text = kgs_zeroed(H5Tget_size(type) + 1));
  }
  H5free_memory(lent);
  kgs_h5_close(shape);
  kgs_h5_close(type);
  kgs_h5_close(attribute);
  return text;
}

KgsLabel kgs_attribute_text(hid_t object, const char *name) {
  char *text = kgs_attribute_string(object, name);
  KgsLabel label = kgs_label("%s", text ? text : "");
  free(text);
  return label;
}

static bool is_number(H5T_class_t class) {
  return class == H5T_FLOAT || class == H5T_INTEGER || class == H5T_ENUM;
}

static const char *const *complex_members(hid_t type) {
  static const char *const names[][2] = {{"r", "i"}, {"real", "imag"}, {"re", "im"}};
  for (int n = 0; n < KGS_COUNT(names) && H5Tget_class(type) == H5T_COMPOUND; n++)
    if (H5Tget_member_index(type, names[n][0]) >= 0 && H5Tget_member_index(type, names[n][1]) >= 0)
      return names[n];
  return NULL;
}

#if H5_VERSION_GE(2, 0, 0)
hid_t kgs_native_complex(void) { return H5Tcomplex_create(H5T_NATIVE_DOUBLE); }
static bool is_native_complex(hid_t type) { return H5Tget_class(type) == H5T_COMPLEX; }
#else
hid_t kgs_native_complex(void) { return H5I_INVALID_HID; }
static bool is_native_complex(__attribute__((unused)) hid_t type) { return false; }
#endif

static KgsLabel missing_filter(hid_t creation) {
  KgsLabel missing = {""};
  for (int f = 0; f < H5Pget_nfilters(creation); f++) {
    char name[32] = "";
    H5Z_filter_t id = H5Pget_filter2(creation, (unsigned)f, NULL, NULL, NULL, 31, name, NULL);
    if (H5Zfilter_avail(id) <= 0) missing = kgs_label("%d (%s)", id, kgs_show_excerpt(name).text);
  }
  return missing;
}

static void add_marks(hid_t dataset, const char *attribute, bool is_single, KgsCoding *coding) {
  double *marks = coding->marks + coding->mark_count;
  int count = kgs_attribute_numbers(dataset, attribute, marks, KGS_MOST_MARKS - coding->mark_count);
  for (int m = 0; m < count && is_single; m++)
    if (fabs(marks[m]) <= FLT_MAX) marks[m] = (float)marks[m];
  coding->mark_count += count;
}

static KgsCoding read_coding(hid_t dataset, hid_t type) {
  bool is_single = H5Tget_class(type) == H5T_FLOAT && H5Tget_size(type) <= sizeof(float);
  KgsCoding coding = {.scale = 1,
                      .precision = is_single ? FLT_EPSILON : DBL_EPSILON,
                      .marks = {NETCDF_FILL},
                      .mark_count = 1};
  kgs_h5_get_reals(dataset, "scale_factor", &coding.scale, 1);
  kgs_h5_get_reals(dataset, "add_offset", &coding.offset, 1);
  if (H5Tget_class(type) == H5T_INTEGER &&
      strcasecmp(kgs_attribute_text(dataset, "_Unsigned").text, "true") == 0)
    coding.wrap = exp2(8 * (double)H5Tget_size(type));
  add_marks(dataset, "_FillValue", is_single, &coding);
  add_marks(dataset, "missing_value", is_single, &coding);
  return coding;
}

/* netCDF fills integers with a default too. Bytes and packed values use their whole range. */
static void add_default_mark(hid_t creation, hid_t type, KgsCoding *coding) {
  H5D_fill_value_t fill = H5D_FILL_VALUE_UNDEFINED;
  H5Pfill_value_defined(creation, &fill);
  if (fill == H5D_FILL_VALUE_USER_DEFINED && H5Tget_class(type) == H5T_INTEGER &&
      H5Tget_size(type) > 1 && coding->scale == 1 && coding->mark_count == 1 &&
      H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &coding->marks[1]) >= 0)
    coding->mark_count++;
}

hid_t kgs_home_of(hid_t file, const char *name) {
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), home = H5Gopen2(dataset, "/", H5P_DEFAULT);
  kgs_h5_close(dataset);
  return home;
}

KgsPath kgs_why_unreadable(hid_t file, const char *name) {
  hid_t group = H5Gopen2(file, name, H5P_DEFAULT);
  kgs_h5_close(group);
  H5L_info_t link;
  if (group >= 0 || H5Lget_info(file, name, &link, H5P_DEFAULT) < 0) return kgs_path("%s", "");
  if (link.type != H5L_TYPE_HARD)
    return kgs_path("%s is a link to a file or dataset that is missing or cannot be read", name);
  return kgs_path("%s cannot be opened by HDF5 %d.%d, so it is damaged%s", name, H5_VERS_MAJOR,
                  H5_VERS_MINOR,
                  H5_VERS_MAJOR >= 2 ? ""
                                     : " or has the native complex type of HDF5 2; save its real "
                                       "and imaginary parts as psi_re and psi_im");
}

KgsDataset kgs_look_at(hid_t file, const char *name) {
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  if (dataset < 0) return (KgsDataset){.rank = -1};
  hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
  hid_t creation = H5Dget_create_plist(dataset);
  bool is_netcdf = H5Aexists_by_name(dataset, "/", "_NCProperties", H5P_DEFAULT) > 0;
  KgsDataset d = {.is_real = is_number(H5Tget_class(type)),
                  .is_complex = complex_members(type) || is_native_complex(type),
                  .members = complex_members(type),
                  .is_unwritten = is_netcdf && H5Dget_storage_size(dataset) == 0,
                  .missing_filter = missing_filter(creation),
                  .coding = read_coding(dataset, type)};
  d.rank = H5Sget_simple_extent_dims(space, d.sizes, NULL);
  d.is_axis = d.rank == 1 && H5DSis_scale(dataset) > 0;
  if (is_netcdf) add_default_mark(creation, type, &d.coding);
  kgs_h5_close(creation);
  kgs_h5_close(type);
  kgs_h5_close(space);
  kgs_h5_close(dataset);
  return d;
}

#ifdef KGS_HAVE_LZF
enum { LZF_FILTER = 32000, CHUNK_BYTES = 2 }; // h5py's number, and its parameter for that size

static size_t expand(unsigned flags, size_t parameters, const unsigned parameter[], size_t bytes,
                     size_t *capacity, void **buffer) {
  if (!(flags & H5Z_FLAG_REVERSE) || parameters <= CHUNK_BYTES) return 0;
  void *chunk = malloc(parameter[CHUNK_BYTES]);
  size_t size = chunk ? lzf_decompress(*buffer, (unsigned)bytes, chunk, parameter[CHUNK_BYTES]) : 0;
  free(size > 0 ? *buffer : chunk);
  if (size > 0) {
    *buffer = chunk;
    *capacity = parameter[CHUNK_BYTES];
  }
  return size;
}

void kgs_register_lzf(void) {
  static const H5Z_class2_t filter = {.version = H5Z_CLASS_T_VERS,
                                      .id = LZF_FILTER,
                                      .decoder_present = 1,
                                      .name = "lzf",
                                      .filter = expand};
  if (H5Zfilter_avail(LZF_FILTER) <= 0) H5Zregister(&filter);
}
#else
void kgs_register_lzf(void) {}
#endif
