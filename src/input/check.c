/* The file against the grid that the options have settled on. */
#include "input/input.h"

#include "input/refuse.h"
#include "input/seam.h"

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
                          const KgsGrid *grid) {
  KGS_TRY(check_points(comm, path, input, grid));
  warn_of_absent_fields(comm, path, input);
  for (int a = 0; a < grid->dim; a++) {
    if (input->axes[a].has_both_ends) kgs_warn_of_repeat(comm, path, input->axes[a].name);
    if (input->axes[a].has_box) warn_of_another_box(comm, path, input, grid, a);
  }
  return KGS_OK;
}
