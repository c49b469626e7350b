#include "io/input.h"

#include "io/lzf_filter.h"
#include "io/seal.h"
#include "io/snapshot.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
  int rank; /* negative for what is no dataset */
  hsize_t sizes[H5S_MAX_RANK];
  bool is_real;
  const char *const *members; /* the names of the two parts, if it is complex */
  KgsLabel missing_filter;
} Dataset;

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

static KgsLabel missing_filter(hid_t dataset) {
  KgsLabel missing = {""};
  hid_t creation = H5Dget_create_plist(dataset);
  for (int f = 0; f < H5Pget_nfilters(creation); f++) {
    char name[32] = "";
    H5Z_filter_t id = H5Pget_filter2(creation, (unsigned)f, NULL, NULL, NULL, 31, name, NULL);
    if (H5Zfilter_avail(id) <= 0) missing = kgs_label("%d (%s)", id, kgs_show_excerpt(name).text);
  }
  kgs_h5_close(creation);
  return missing;
}

static Dataset look_at(hid_t file, const char *name) {
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
  Dataset d = {.is_real = is_number(H5Tget_class(type)),
               .members = complex_members(type),
               .missing_filter = missing_filter(dataset)};
  d.rank = H5Sget_simple_extent_dims(space, d.sizes, NULL);
  kgs_h5_close(type);
  kgs_h5_close(space);
  kgs_h5_close(dataset);
  return d;
}

static void list_contents(hid_t file, KgsText *list) {
  enum { MOST = 16 };
  H5G_info_t group = {0};
  H5Gget_info(file, &group);
  for (hsize_t n = 0; n < group.nlinks && n < MOST; n++) {
    char name[64] = "";
    H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, n, name, sizeof name, H5P_DEFAULT);
    Dataset d = look_at(file, name);
    kgs_append(list, "%s%s%s", n ? ", " : "", kgs_show_excerpt(name).text, d.rank < 0 ? "/" : " (");
    for (int axis = 0; axis < d.rank; axis++)
      kgs_append(list, "%s%llu", axis ? "x" : "", (unsigned long long)d.sizes[axis]);
    if (d.rank >= 0) kgs_append(list, "%s%s)", d.rank ? "" : "scalar", d.members ? " complex" : "");
  }
  kgs_append(list, "%s", group.nlinks > MOST ? ", ..." : group.nlinks ? "" : "nothing");
}

static KgsStatus refuse(const char *path, const char *reason) {
  hid_t file = kgs_h5_open(path);
  KgsText list = {0};
  list_contents(file, &list);
  kgs_h5_close(file);
  kgs_set_message("-init_file %s: %s. The file holds: %s", path, reason, list.data);
  free(list.data);
  return KGS_BAD_INPUT;
}

KgsStatus kgs_input_refuse(MPI_Comm comm, const char *path, const char *reason) {
  return KGS_ON_ROOT(comm, refuse(path, reason));
}

/* The grid that a dataset spans. Users' files lose their axes of length 1. */
static KgsStatus span(const Dataset *d, bool keep_all, KgsSource *source, KgsGrid *grid) {
  grid->dim = 0;
  for (int axis = d->rank - 1; axis >= 0; axis--) {
    if (d->sizes[axis] == 1 && !keep_all) continue;
    if (grid->dim == 3) return KGS_REFUSE("%s has more than three axes", source->dataset);
    if (d->sizes[axis] == 0) return KGS_REFUSE("%s is empty", source->dataset);
    grid->points[grid->dim++] = (int64_t)d->sizes[axis];
    source->axis = axis;
  }
  return grid->dim > 0 ? KGS_OK : KGS_REFUSE("%s is one number, not a field", source->dataset);
}

static KgsStatus find_field(hid_t file, int field, bool whole_psi, KgsInput *input) {
  bool in_psi = whole_psi && field >= KGS_PSI_RE;
  const char *name = in_psi ? "psi" : kgs_field_names[field];
  Dataset d = look_at(file, name);
  if (d.rank < 0)
    return KGS_REFUSE("no dataset %s; it needs z, z_t, and psi or both psi_re and psi_im", name);
  if (d.members && !in_psi) return KGS_REFUSE("%s is complex, but must be real", name);
  if (!d.members && !d.is_real) return KGS_REFUSE("%s does not hold numbers", name);
  if (d.missing_filter.text[0])
    return KGS_REFUSE("%s is compressed with filter %s, which this HDF5 lacks; point "
                      "HDF5_PLUGIN_PATH to it, or save with gzip",
                      name, d.missing_filter.text);
  if (in_psi && field == KGS_PSI_IM && d.is_real) return KGS_OK;

  KgsSource *source = &input->sources[field];
  snprintf(source->dataset, sizeof source->dataset, "%s", name);
  if (d.members)
    snprintf(source->member, sizeof source->member, "%s", d.members[field - KGS_PSI_RE]);
  KgsGrid grid = input->grid;
  KGS_TRY(span(&d, input->is_snapshot, source, &grid));
  if (field == KGS_Z) input->grid = grid;
  if (!kgs_same_points(&grid, &input->grid)) return KGS_REFUSE("%s and z differ in shape", name);
  return KGS_OK;
}

static KgsStatus read_attributes(hid_t file, KgsInput *input) {
  KgsGrid *grid = &input->grid;
  bool ok = kgs_h5_get_reals(file, "t", &input->t, 1) && isfinite(input->t) &&
            kgs_h5_get_reals(file, "c", &input->model.c, 1) &&
            kgs_h5_get_reals(file, "dispersion", &input->model.alpha, 1) &&
            kgs_h5_get_reals(file, "length", grid->length, grid->dim) &&
            kgs_h5_get_reals(file, "origin", grid->origin, grid->dim);
  return ok ? KGS_OK
            : KGS_REFUSE("it has a format_version, but lacks a snapshot's attributes t, c, "
                         "dispersion, length and origin");
}

static KgsStatus find_fields(hid_t file, KgsInput *input) {
  bool whole_psi = H5Lexists(file, "psi", H5P_DEFAULT) > 0;
  if (whole_psi && H5Lexists(file, "psi_re", H5P_DEFAULT) > 0)
    return KGS_REFUSE("it has both psi and psi_re; keep one of them");
  input->is_snapshot = H5Aexists(file, "format_version") > 0;
  for (int field = 0; field < KGS_FIELDS; field++)
    KGS_TRY(find_field(file, field, whole_psi, input));
  if (input->is_snapshot) KGS_TRY(read_attributes(file, input));
  return kgs_grid_check(&input->grid);
}

static KgsStatus refuse_format(const char *path) {
  char start[16] = "";
  FILE *file = fopen(path, "rb");
  if (!file) return KGS_REFUSE("-init_file %s: %s", path, strerror(errno));
  start[fread(start, 1, sizeof start - 1, file)] = '\0';
  fclose(file);
  if (kgs_starts_with(start, "\x89HDF") || kgs_starts_with(start, "MATLAB 7.3"))
    return KGS_REFUSE("-init_file %s is an HDF5 file that is damaged, cut short or still open for "
                      "writing; close it or copy it again",
                      path);
  const char *numpy = "load NumPy's .npy or .npz arrays and save them with h5py, as in "
                      "with h5py.File('start.h5', 'w') as f: f.update(z=z, z_t=z_t, psi=psi)";
  const char *matlab = "save an older .mat file again with save('start.mat', 'z', 'z_t', 'psi', "
                       "'-v7.3')";
  if (kgs_starts_with(start, "MATLAB"))
    return KGS_REFUSE("-init_file %s is not an HDF5 file; %s", path, matlab);
  if (kgs_starts_with(start, "\x93NUMPY") || kgs_starts_with(start, "PK"))
    return KGS_REFUSE("-init_file %s is not an HDF5 file; %s", path, numpy);
  return KGS_REFUSE("-init_file %s is not an HDF5 file; %s, or %s", path, numpy, matlab);
}

static KgsStatus inspect(const char *path, KgsInput *input) {
  struct stat about;
  if (stat(path, &about) != 0) return KGS_REFUSE("-init_file %s: %s", path, strerror(errno));
  if (!S_ISREG(about.st_mode))
    return KGS_REFUSE("-init_file %s is not a file; name a snapshot or an HDF5 file", path);
  if (kgs_has_seal(path))
    return KGS_REFUSE("-init_file %s is a checkpoint; use -resume, or name a snapshot", path);
  hid_t file = kgs_h5_open(path);
  if (file < 0) return refuse_format(path);
  KgsStatus status = kgs_h5_check_version(file, path, KGS_SNAPSHOT_VERSION);
  if (status == KGS_OK && find_fields(file, input) != KGS_OK)
    status = refuse(path, kgs_error_message());
  kgs_h5_close(file);
  return status;
}

KgsStatus kgs_input_inspect(MPI_Comm comm, const char *path, KgsInput *input) {
  kgs_register_lzf();
  *input = (KgsInput){.grid.length = {1, 1, 1}};
  KGS_TRY(KGS_ON_ROOT(comm, inspect(path, input)));
  MPI_Bcast(input, sizeof *input, MPI_BYTE, 0, comm);
  return KGS_OK;
}
