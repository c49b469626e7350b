/* What a time integrator provides. To add one, write a file like ua1.c and list it in scheme.c.
 *
 * A scheme keeps nothing of its own. It declares its symbols and work arrays by name (see
 * spectral/names.h), and advances the state in the space by sweeps. */
#pragma once

#include "model/state.h"
#include "spectral/chirp.h"
#include "spectral/symbol.h"

typedef struct {
  KgsSpace *space;
  KgsModel model;
  KgsDamping damping;
  long double exact_tau;
  double tau;
  double complex carrier; /* e^{iτc²} */
  bool filter;            /* see filter.h */
  bool pending;           /* the last step left its last kick to this one */
  bool in_flight;         /* it left its end in channels, so that the state is out of date */
} KgsStep;

/* What a scheme can do, one bit each. */
typedef enum {
  KGS_ANY_DISPERSION = 1,
  KGS_DAMPS_PSI = 2,
  KGS_DAMPS_Z = 4,
  KGS_KEEPS_MASS = 8,
  KGS_FILTERS = 16,    /* which suits it to long runs */
  KGS_REVERSIBLE = 32, /* a step of −τ undoes one of τ, to well within the step's error */
} KgsTraits;

typedef struct {
  const char *name;
  const char *summary;
  unsigned traits;
  int order;        /* at fixed c */
  double most_turn; /* the largest τc² that it suits, or 0 for any */
  int tables, chirps;
  int arrays[3]; /* in 1D, 2D and 3D, if it needs more than those of state.h */
  int stages[3]; /* the most lanes in one sweep, if they are more than KGS_LEAST_STAGES */

  /* Local. Sets every symbol. */
  void (*tabulate)(const KgsStep *step);

  /* Collective. Advances the state by τ. */
  void (*advance)(const KgsStep *step);

  /* Collective, and NULL unless `advance` leaves its last sweep to the next step, to save a pass
   * over memory. Brings the state up to date. The next step gives the same bits with or without
   * this. */
  void (*land)(const KgsStep *step);

  /* Collective, and NULL unless `advance` leaves a kick pending. Writes the preview (see state.h)
   * with that kick applied, and leaves the state as it is. */
  void (*close)(const KgsStep *step);
} KgsScheme;

extern const KgsScheme kgs_ua1, kgs_ua2, kgs_filon2, kgs_filon4, kgs_lobatto7, kgs_split6,
    kgs_strang, kgs_limit;

/* The name of the scheme at `index` in the table, or NULL past the last. */
const char *kgs_scheme_name(int index);

/* NULL if there is none of that name, in any case. */
const KgsScheme *kgs_scheme(const char *name);

/* The names of the schemes that have all of the traits, with commas. */
KgsLabel kgs_schemes_with(unsigned traits);

/* The traits that a scheme needs for these equations. */
unsigned kgs_traits_for(const KgsModel *model, const KgsDamping *damping);

/* Refuses equations that the scheme is not derived for. */
KgsStatus kgs_scheme_check(const KgsScheme *scheme, const KgsModel *model,
                           const KgsDamping *damping);

/* Raises the counts in `options` to what the scheme needs. */
void kgs_scheme_reserve(const KgsScheme *scheme, int dim, KgsSpaceOptions *options);

/* A share of the step, over which u and ψ flow freely. */
typedef struct {
  double h;               /* its length */
  double complex carrier; /* e^{ihc²} */
  double decay;           /* e^{−νh} */
} KgsDrift;

KgsDrift kgs_drift(const KgsStep *step, long double share);

/* e^{ihΩ} */
static inline double complex kgs_u_flow(const KgsStep *step, KgsDrift drift, double K) {
  return drift.carrier * kgs_cis(drift.h * kgs_omega(step->model.c, K));
}

/* e^{−ihαK − νh} */
static inline double complex kgs_psi_flow(const KgsStep *step, KgsDrift drift, double K) {
  return drift.decay * kgs_cis(-drift.h * step->model.alpha * K);
}

/* The same for all modes, as a chirp. */
void kgs_set_psi_flow(const KgsStep *step, KgsChirp flow, KgsDrift drift);
