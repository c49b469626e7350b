/* What a time integrator provides. To add one, write a file like ua1.c and list it in scheme.c.
 *
 * A scheme keeps nothing of its own. It names the symbols that it wants tabulated and the work
 * arrays that it uses, and advances the state in the space by sweeps. */
#pragma once

#include "model/state.h"
#include "spectral/symbol.h"

typedef struct {
  KgsSpace *space;
  KgsModel model;
  long double exact_tau;
  double tau;
  double complex carrier, half_carrier; /* e^{iτc²} and e^{iτc²/2} */
  bool pending;                         /* the last step left its last kick to this one */
  bool in_flight; /* it left its end in channels, so that the state is out of date */
} KgsStep;

typedef struct {
  const char *name;
  const char *summary;
  bool needs_half_dispersion;
  int tables;  /* a complex symbol takes two */
  int work[3]; /* work arrays in 1D, 2D and 3D */

  /* Sets every symbol at one |k|². */
  void (*symbols)(const KgsEntry *entry, const KgsStep *step);

  /* Collective. Advances the state by τ. */
  void (*advance)(const KgsStep *step);

  /* Collective, and NULL unless `advance` leaves its last sweep to the next step, to save a pass
   * over memory. Brings the state up to date. The next step gives the same bits with or without
   * this. */
  void (*land)(const KgsStep *step);

  /* Collective, and NULL unless `advance` leaves a kick pending. Writes the view (see state.h)
   * with that kick applied, and leaves the state as it is. */
  void (*close)(const KgsStep *step);
} KgsScheme;

extern const KgsScheme kgs_ua1, kgs_ua2, kgs_filon2, kgs_filon4, kgs_strang, kgs_limit;

/* The name of the scheme at `index` in the table, or NULL past the last. */
const char *kgs_scheme_name(int index);

/* NULL if there is none of that name. */
const KgsScheme *kgs_scheme(const char *name);

/* Refuses a model that the scheme is not derived for. */
KgsStatus kgs_scheme_check(const KgsScheme *scheme, const KgsModel *model);

/* Raises the arrays and tables of `options` to what the scheme needs. */
void kgs_scheme_reserve(const KgsScheme *scheme, int dim, KgsSpaceOptions *options);

/* The free flows e^{iτΩ} of u and e^{−iταK} of ψ, over the step and over half of it. */
static inline double complex kgs_u_flow(const KgsStep *step, double K) {
  return step->carrier * kgs_cis(step->tau * kgs_omega(step->model.c, K));
}

static inline double complex kgs_u_half_flow(const KgsStep *step, double K) {
  return step->half_carrier * kgs_cis(step->tau / 2 * kgs_omega(step->model.c, K));
}

static inline double complex kgs_psi_flow(const KgsStep *step, double K) {
  return kgs_cis(-step->tau * step->model.alpha * K);
}

static inline double complex kgs_psi_half_flow(const KgsStep *step, double K) {
  return kgs_psi_flow(step, K / 2);
}
