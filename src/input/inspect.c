/* What the file holds, by its labels alone, and whether that fits the run's grid. */
#include "input/input.h"

#include "folder/visibility.h"
#include "formats/header.h"
#include "formats/snapshot.h"
#include "input/refuse.h"
#include "input/seam.h"
#include "input/system.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The sources of an input, and then their twins. */
enum { SOURCES = 2 * KGS_FIELDS };

static KgsSource *source_at(KgsInput *input, int s) {
  return s < KGS_FIELDS ? &input->sources[s] : &input->twins[s - KGS_FIELDS];
}

static bool holds(hid_t file, const char *name) { return H5Lexists(file, name, H5P_DEFAULT) > 0; }

static KgsStatus check_dataset(hid_t file, const KgsDataset *d, const char *name) {
  if (d->rank < 0 && kgs_why_unreadable(file, name).text[0])
    return KGS_REFUSE("%s", kgs_why_unreadable(file, name).text);
  if (d->rank < 0)
    return KGS_REFUSE("no dataset %s; it needs psi or both psi_re and psi_im, and may have z and "
                      "z_t",
                      name);
  if (d->is_complex && strcmp(name, "psi") != 0)
    return KGS_REFUSE("%s is complex, but must be real", name);
  if (!d->is_complex && !d->is_real) return KGS_REFUSE("%s does not hold numbers", name);
  if (d->missing_filter.text[0])
    return KGS_REFUSE("%s is compressed with filter %s, which this HDF5 lacks; point "
                      "HDF5_PLUGIN_PATH to it, or save with gzip",
                      name, d->missing_filter.text);
  if (d->is_unwritten)
    return KGS_REFUSE("%s was never written, so all its values are missing (_FillValue); write it",
                      name);
  return KGS_OK;
}

/* `part` is 1 for the imaginary part. */
static KgsStatus find_source(hid_t file, const char *name, int part, KgsSource *source) {
  KgsDataset d = kgs_look_at(file, name);
  KGS_TRY(check_dataset(file, &d, name));
  if (part == 1 && d.is_real) return KGS_OK;
  snprintf(source->dataset, sizeof source->dataset, "%s", name);
  if (d.members) snprintf(source->member, sizeof source->member, "%s", d.members[part]);
  source->in_pairs = d.is_complex && !d.members;
  source->part = part;
  source->coding = d.coding;
  if (part == 1) source->coding.offset = 0;
  return KGS_OK;
}

/* Where z is also the name of an axis, netCDF keeps the field under another. */
static KgsStatus find_z(hid_t file, KgsInput *input) {
  const char *z = holds(file, "_nc4_non_coord_z") ? "_nc4_non_coord_z" : "z";
  if (holds(file, z) && !kgs_look_at(file, z).is_axis)
    KGS_TRY(find_source(file, z, 0, &input->sources[KGS_Z]));
  return holds(file, "z_t") ? find_source(file, "z_t", 0, &input->sources[KGS_Z_T]) : KGS_OK;
}

/* The dataset of kgs.open_run has ψ both whole and in parts. */
static KgsStatus find_psi(hid_t file, KgsInput *input) {
  bool whole = holds(file, "psi"), parts = holds(file, "psi_re") || !whole;
  KgsSource *of_whole = parts ? input->twins : input->sources;
  for (int f = KGS_PSI_RE; f <= KGS_PSI_IM; f++) {
    if (parts) KGS_TRY(find_source(file, kgs_field_names[f], 0, &input->sources[f]));
    if (whole) KGS_TRY(find_source(file, "psi", f - KGS_PSI_RE, &of_whole[f]));
  }
  return KGS_OK;
}

/* The first field whose axes have names, or else the first, is the model for the others. */
static KgsStatus find_model(hid_t file, bool is_snapshot, KgsInput *input, KgsFileAxes *model) {
  *model = (KgsFileAxes){0};
  for (int s = 0; s < SOURCES; s++) {
    KgsFileAxes axes;
    if (!source_at(input, s)->dataset[0]) continue;
    KGS_TRY(kgs_find_axes(file, source_at(input, s)->dataset, is_snapshot, &axes));
    if (kgs_has_names(model))
      kgs_borrow_scales(model, &axes);
    else if (model->count == 0 || kgs_has_names(&axes))
      *model = axes;
  }
  return KGS_OK;
}

static KgsStatus align(hid_t file, bool is_snapshot, const KgsFileAxes *model, KgsInput *input) {
  bool descends = input->axes[0].descends || input->axes[1].descends || input->axes[2].descends;
  for (int s = 0; s < SOURCES; s++) {
    KgsSource *source = source_at(input, s);
    KgsFileAxes axes;
    if (!source->dataset[0]) continue;
    KGS_TRY(kgs_find_axes(file, source->dataset, is_snapshot, &axes));
    KGS_TRY(kgs_align_axes(&axes, model, descends));
    for (int a = 0; a < axes.count; a++) source->index[a] = axes.of[a].index;
  }
  return KGS_OK;
}

static bool states(hid_t file, const char *name) {
  char *text = kgs_read_setting(file, name, KGS_AS_NUMBER);
  bool found = text != NULL;
  free(text);
  return found;
}

/* A user's file may mean anything by a word such as coupling, but hardly beside z_mass. */
static KgsStatus read_labels(hid_t file, KgsInput *input) {
  bool is_snapshot = H5Aexists(file, "format_version") > 0;
  KgsFileAxes model;
  KGS_TRY(find_z(file, input));
  KGS_TRY(find_psi(file, input));
  KGS_TRY(find_model(file, is_snapshot, input, &model));
  bool has_labels = is_snapshot || kgs_has_names(&model);
  KGS_TRY(kgs_read_box(file, &model, has_labels, input));
  KGS_TRY(align(file, is_snapshot, &model, input));
  if (has_labels) KGS_TRY(kgs_read_time(file, input));
  kgs_h5_get_integer(file, "format_version", &input->version);
  input->supplies.system = has_labels;
  input->supplies.wider = input->version >= 2 || (has_labels && states(file, "z_mass"));
  if (is_snapshot && !(input->supplies.box && input->supplies.t && states(file, "c") &&
                       states(file, "dispersion")))
    return KGS_REFUSE("it has a format_version, but lacks a snapshot's attributes t, c, "
                      "dispersion, length and origin");
  return KGS_OK;
}

static KgsStatus inspect(const char *path, KgsInput *input) {
  struct stat about;
  kgs_refresh_path(path);
  if (stat(path, &about) != 0) return KGS_REFUSE("-init_file %s: %s", path, strerror(errno));
  if (!S_ISREG(about.st_mode))
    return KGS_REFUSE("-init_file %s is not a file; name a snapshot or an HDF5 file", path);
  if (kgs_has_header(path))
    return KGS_REFUSE("-init_file %s is a checkpoint; use -resume, or name a snapshot", path);
  hid_t file = kgs_h5_open(path);
  if (file < 0) return kgs_input_refuse_format(path);
  KgsStatus status = kgs_h5_check_version(file, path, KGS_SNAPSHOT_VERSION);
  if (status == KGS_OK && read_labels(file, input) != KGS_OK)
    status = kgs_input_refuse(MPI_COMM_SELF, path, kgs_error_message());
  kgs_h5_close(file);
  return status;
}

KgsStatus kgs_input_inspect(MPI_Comm comm, const char *path, KgsInput *input) {
  kgs_register_lzf();
  *input = (KgsInput){0};
  KGS_TRY(KGS_ON_ROOT(comm, inspect(path, input)));
  MPI_Bcast(input, sizeof *input, MPI_BYTE, 0, comm);
  if (kgs_see_same_file(comm, path) == KGS_OK) return KGS_OK;
  return KGS_REFUSE("-init_file %s is not the same file for all ranks: %s; put it on a file system "
                    "that the nodes share",
                    path, kgs_error_message());
}

char *kgs_input_setting(MPI_Comm comm, const char *path, const char *name, KgsSettingForm form) {
  char *text = NULL;
  if (kgs_rank(comm) == 0) {
    hid_t file = kgs_h5_open(path);
    text = kgs_read_setting(file, name, form);
    kgs_h5_close(file);
  }
  kgs_share_string(comm, &text);
  return text;
}

static KgsStatus check_points(MPI_Comm comm, const char *path, const KgsInput *input,
                              const KgsGrid *grid) {
  const KgsGrid *own = &input->grid;
  bool interpolates = input->supplies.box;
  if (interpolates ? own->dim == grid->dim : kgs_same_points(own, grid)) return KGS_OK;
  KgsPath reason =
      kgs_path("its shape means -grid %s%s, not -grid %s; %s", kgs_show_points(own).text,
               interpolates ? "" : " (x1 is the last index)", kgs_show_points(grid).text,
               interpolates ? "interpolation keeps the number of axes"
                            : "drop -grid, or transpose the arrays");
  return kgs_input_refuse(comm, path, reason.text);
}

static void warn_of_absent_fields(MPI_Comm comm, const char *path, const KgsInput *input) {
  bool no_z = !input->sources[KGS_Z].dataset[0], no_z_t = !input->sources[KGS_Z_T].dataset[0];
  if ((!no_z && !no_z_t) || kgs_rank(comm) != 0) return;
  const char *absent = !no_z ? "z_t" : no_z_t ? "z and no z_t" : "z";
  kgs_warn(comm, "-init_file %s has no %s, so kgs takes zero unless a formula is given. %s", path,
           absent, kgs_input_contents(path).text);
}

/* The slack lets 2*pi pass for coordinates in single precision. */
static void warn_of_another_box(MPI_Comm comm, const char *path, const KgsInput *input,
                                const KgsGrid *grid, int a) {
  double length = input->grid.length[a], origin = input->grid.origin[a];
  double slack = 1e-6 * (length + fabs(origin)), spacing = length / (double)input->grid.points[a];
  if (fabs(grid->length[a] - length) <= slack && fabs(grid->origin[a] - origin) <= slack) return;
  bool one_more = fabs(grid->length[a] + spacing - length) <= slack;
  kgs_warn(comm,
           "-init_file %s has the length %.8g and the origin %.8g along %s, but the options win, "
           "with %.8g and %.8g; %s",
           path, length, origin, input->axes[a].name, grid->length[a], grid->origin[a],
           one_more ? "its last point is the first one repeated, as linspace does it, so drop that"
                    : "drop -length and -origin to follow its coordinates");
}

KgsStatus kgs_input_check(MPI_Comm comm, const char *path, const KgsInput *input,
                          const KgsGrid *grid, bool needs_z) {
  KGS_TRY(check_points(comm, path, input, grid));
  if (needs_z) warn_of_absent_fields(comm, path, input);
  for (int a = 0; a < grid->dim; a++) {
    if (input->axes[a].has_both_ends) kgs_warn_of_repeat(comm, path, input->axes[a].name);
    if (input->axes[a].has_box) warn_of_another_box(comm, path, input, grid, a);
  }
  return KGS_OK;
}
