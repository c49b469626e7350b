#include "input/refuse.h"

#include "input/dataset.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void list_contents(hid_t file, KgsText *list) {
  enum { MOST = 16 };
  H5G_info_t group = {0};
  H5Gget_info(file, &group);
  for (hsize_t n = 0; n < group.nlinks && n < MOST; n++) {
    char name[64] = "";
    H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, n, name, sizeof name, H5P_DEFAULT);
    KgsDataset d = kgs_look_at(file, name);
    kgs_append(list, "%s%s%s", n ? ", " : "", kgs_show_excerpt(name).text, d.rank < 0 ? "/" : " (");
    for (int axis = 0; axis < d.rank; axis++)
      kgs_append(list, "%s%llu", axis ? "x" : "", (unsigned long long)d.sizes[axis]);
    if (d.rank >= 0)
      kgs_append(list, "%s%s%s)", d.rank ? "" : "scalar", d.is_complex ? " complex" : "",
                 d.is_axis ? ", an axis" : "");
  }
  kgs_append(list, "%s", group.nlinks > MOST ? ", ..." : group.nlinks ? "" : "nothing");
}

KgsPath kgs_input_contents(const char *path) {
  hid_t file = kgs_h5_open(path);
  KgsText list = {0};
  list_contents(file, &list);
  kgs_h5_close(file);
  KgsPath sentence = kgs_path("The file holds: %s", list.data);
  free(list.data);
  return sentence;
}

KgsStatus kgs_input_refuse(MPI_Comm comm, const char *path, const char *reason) {
  return KGS_ON_ROOT(
      comm, KGS_REFUSE("-init_file %s: %s. %s", path, reason, kgs_input_contents(path).text));
}

KgsStatus kgs_input_refuse_format(const char *path) {
  char start[16] = "";
  FILE *file = fopen(path, "rb");
  if (!file) return KGS_REFUSE("-init_file %s: %s", path, strerror(errno));
  start[fread(start, 1, sizeof start - 1, file)] = '\0';
  fclose(file);
  if (kgs_starts_with(start, "\x89HDF") || kgs_starts_with(start, "MATLAB 7.3"))
    return KGS_REFUSE("-init_file %s is an HDF5 file that is damaged, cut short or still open for "
                      "writing; close it or copy it again",
                      path);
  if (kgs_starts_with(start, "CDF"))
    return KGS_REFUSE("-init_file %s is a netCDF-3 file, which is not HDF5; save it as netCDF-4, "
                      "with to_netcdf(engine='h5netcdf') or engine='netcdf4' in xarray, or convert "
                      "it with nccopy -k nc4",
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
