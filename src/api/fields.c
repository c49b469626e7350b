/* The public API: fields in and out. */
#include "solver/solver.h"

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

KgsStatus kgs_solver_set(KgsSolver *solver, const double *z, const double *z_t,
                         const double *psi_re, const double *psi_im) {
  const double *given[KGS_FIELDS] = {z, z_t, psi_re, psi_im};
  const KgsSpace *space = kgs_solver_space(solver);
  KgsStatus status = KGS_OK;
  for (int f = 0; f < KGS_FIELDS; f++) {
    double *values = kgs_values(space, kgs_field(f));
    for (int64_t i = 0; i < space->layout.slab.size && status == KGS_OK; i++) {
      values[i] = given[f] ? given[f][i] : 0;
      if (!isfinite(values[i])) status = KGS_REFUSE("%s is not finite", kgs_field_names[f]);
    }
  }
  KGS_TRY(kgs_agree(space->comm, status));
  kgs_solver_take_fields(solver); // an energy that overflows is reported when it is asked for
  return KGS_OK;
}

KgsStatus kgs_solver_invariants(KgsSolver *solver, KgsInvariants *invariants) {
  KgsStatus status = kgs_solver_observe(solver);
  *invariants = solver->latest;
  return status;
}

KgsStatus kgs_solver_get(KgsSolver *solver, double *z, double *z_t, double *psi_re,
                         double *psi_im) {
  double *wanted[KGS_FIELDS] = {z, z_t, psi_re, psi_im};
  const KgsSpace *space = kgs_solver_space(solver);
  KGS_TRY(kgs_solver_observe(solver));
  for (int f = 0; f < KGS_FIELDS; f++)
    if (wanted[f])
      memcpy(wanted[f], kgs_values(space, kgs_field(f)),
             (size_t)space->layout.slab.size * sizeof(double));
  return KGS_OK;
}
