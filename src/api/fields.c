/* The public API: fields in and out, as arrays or as a snapshot. */
#include "api/handle.h"

#include <libgen.h>
#include <string.h>

KgsGrid kgs_solver_grid(const KgsSolver *solver) { return solver->settings->grid; }

KgsSlab kgs_solver_slab(const KgsSolver *solver) { return kgs_solver_space(solver)->layout.slab; }

bool kgs_solver_wave(const KgsSolver *solver, int index, double *frequency, double *mass,
                     double *residual) {
  if (index < 0 || index >= solver->waves.count) return false;
  *frequency = solver->waves.of[index].frequency;
  *mass = solver->waves.of[index].mass;
  *residual = solver->waves.of[index].residual;
  return true;
}

bool kgs_solver_ground(const KgsSolver *solver, double *frequency, double *energy,
                       double *residual) {
  if (solver->ground.mass == 0) return false;
  *frequency = solver->ground.frequency;
  *energy = solver->ground.energy;
  *residual = solver->ground.residual;
  return true;
}

KgsStatus kgs_handle_observe(KgsHandle *h) {
  if (!h->is_observed) KGS_TRY(kgs_solver_observe(&h->solver));
  h->is_observed = true;
  return KGS_OK;
}

/* A field that is NULL `stays` as it was last observed, or else is zero. */
static KgsStatus put(KgsSolver *solver, const double *const given[KGS_FIELDS], bool stays) {
  const KgsSpace *space = kgs_solver_space(solver);
  KgsStatus status = KGS_OK;
  kgs_handle(solver)->is_observed = false;
  for (int f = 0; f < KGS_FIELDS; f++) {
    if (stays && !given[f]) continue;
    double *values = kgs_values(space, kgs_field(f));
    for (int64_t i = 0; i < space->layout.slab.size && status == KGS_OK; i++) {
      values[i] = given[f] ? given[f][i] : 0;
      if (!isfinite(values[i])) status = KGS_REFUSE("%s is not finite", kgs_field_names[f]);
    }
  }
  KGS_TRY(kgs_agree(space->comm, status));
  // An energy that overflows is reported when it is asked for.
  kgs_handle(solver)->is_observed = kgs_solver_take_fields(solver) == KGS_OK;
  return KGS_OK;
}

KgsStatus kgs_solver_set(KgsSolver *solver, const double *z, const double *z_t,
                         const double *psi_re, const double *psi_im) {
  return put(solver, (const double *[]){z, z_t, psi_re, psi_im}, false);
}

KgsStatus kgs_solver_update(KgsSolver *solver, const double *z, const double *z_t,
                            const double *psi_re, const double *psi_im) {
  KGS_TRY(kgs_handle_observe(kgs_handle(solver)));
  return put(solver, (const double *[]){z, z_t, psi_re, psi_im}, true);
}

KgsStatus kgs_solver_invariants(KgsSolver *solver, KgsInvariants *invariants) {
  KgsStatus status = kgs_handle_observe(kgs_handle(solver));
  *invariants = solver->latest;
  return status;
}

KgsStatus kgs_solver_get(KgsSolver *solver, double *z, double *z_t, double *psi_re,
                         double *psi_im) {
  double *wanted[KGS_FIELDS] = {z, z_t, psi_re, psi_im};
  const KgsSpace *space = kgs_solver_space(solver);
  KGS_TRY(kgs_handle_observe(kgs_handle(solver)));
  for (int f = 0; f < KGS_FIELDS; f++)
    if (wanted[f])
      memcpy(wanted[f], kgs_values(space, kgs_field(f)),
             (size_t)space->layout.slab.size * sizeof(double));
  return KGS_OK;
}

static bool is_snapshot(const char *path) {
  hid_t file = kgs_h5_open(path);
  bool is_ours = file >= 0 && H5Aexists(file, "kgs_version") > 0 && H5Aexists(file, "view") == 0 &&
                 H5Lexists(file, kgs_field_names[KGS_Z], H5P_DEFAULT) > 0;
  kgs_h5_close(file);
  return is_ours;
}

static KgsStatus make_way(const char *path, const char *folder) {
  if (!*path || path[strlen(path) - 1] == '/' || kgs_exists(kgs_path("%s/.", path).text))
    return KGS_REFUSE("cannot save as '%s', which names a folder; add a file's name", path);
  if (kgs_exists(path) && !is_snapshot(path))
    return KGS_REFUSE("%s exists and is not a snapshot of kgs; move it, or choose another name",
                      path);
  return kgs_make_folder(folder);
}

KgsStatus kgs_solver_save(KgsSolver *solver, const char *path) {
  KgsHandle *h = kgs_handle(solver);
  const KgsSpace *space = kgs_solver_space(solver);
  KgsPath for_place = kgs_path("%s", path), for_name = for_place;
  if (*path && !*for_place.text) return KGS_REFUSE("cannot save, as the path is too long");
  const char *place = dirname(for_place.text);
  KGS_TRY(kgs_handle_observe(h));
  KGS_TRY(KGS_ON_ROOT(space->comm, make_way(path, place)));
  const KgsScheme *scheme = h->last_scheme ? h->last_scheme : kgs_solver_scheme(solver);
  KgsSnapshotLabel label =
      kgs_snapshot_label(&h->in_force, kgs_solver_time(solver), solver->clock.step, scheme->name);
  label.options = h->options; // the first state and the times no longer hold
  KgsFolder folder;           // unlocked, as it may be a run's own or the user's home
  KgsStatus status = kgs_folder_open(&folder, space->comm, place, false);
  if (status == KGS_OK)
    status = kgs_snapshot_write(&folder, basename(for_name.text), space, &label);
  kgs_folder_close(&folder);
  return status;
}
