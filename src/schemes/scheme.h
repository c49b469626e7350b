/* What a time integrator provides. catalogue.c lists them all.
 *
 * A scheme keeps nothing of its own. It names its symbols and work arrays (see spectral/names.h),
 * and advances the state in the space by sweeps. docs/architecture.md draws the life of a step. */
#pragma once

#include "model/potential.h"
#include "model/state.h"
#include "spectral/symbol.h"

typedef struct KgsScheme KgsScheme;

typedef struct {
  KgsSpace *space;
  KgsModel model;
  KgsPotential *potential; /* NULL unless the model has one */
  const KgsScheme *scheme;
  long double t; /* of the state, at which the next step starts */
  long double exact_tau;
  double tau;
  bool filter;    /* see filter.h */
  bool pending;   /* the last step left its last kick to this one */
  bool in_flight; /* it left its end in channels, so that the state is out of date */
} KgsStep;

/* What a scheme can do, one bit each. */
typedef enum {
  KGS_ANY_DISPERSION = 1,
  KGS_DAMPS_PSI = 2,
  KGS_DAMPS_Z = 4,
  KGS_WIDER_SYSTEM = 8, /* every term of model.h, and not only the paper's */
  KGS_KEEPS_MASS = 16,
  KGS_FILTERS = 32,        /* which suits it to long runs, and to a tolerance */
  KGS_DRIFTS_BACK = 64,    /* within a step, which amplifies under damping */
  KGS_DROPS_COUPLING = 128 /* it solves other equations, whose energy is not the model's */
} KgsTraits;

/* What a step takes, for a given model and dimension. */
typedef struct {
  int tables, chirps;
  int arrays;  /* if it needs more than those of state.h */
  int stages;  /* the most lanes in one sweep, if they are more than KGS_LEAST_STAGES */
  bool slopes; /* of the potential */
  double cost; /* in pairs of real transforms */
} KgsNeeds;

static inline KgsRealSymbol kgs_new_real_symbol(KgsNeeds *needs) {
  return (KgsRealSymbol){needs->tables++};
}

static inline KgsComplexSymbol kgs_new_complex_symbol(KgsNeeds *needs) {
  needs->tables += 2;
  return (KgsComplexSymbol){needs->tables - 2};
}

struct KgsScheme {
  const char *name;
  const char *summary;
  unsigned traits;
  int order, fractional_order; /* at fixed c; the second holds for s ≠ 1 */
  double nu0;                  /* of filter.h: about π for every three kicks of a step */
  double most_turn;            /* the τΩ up to which it shows its order, or 0 for any */
  double plateau;              /* the τΩ beyond which halving τ may not lower the error, or 0 */
  const void *coefficients;    /* for the functions below, if several schemes share them */

  /* Local. */
  KgsNeeds (*needs)(const KgsScheme *scheme, const KgsModel *model, int dim);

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
};

static inline int kgs_scheme_order(const KgsScheme *scheme, const KgsModel *model) {
  return model->s == 1 ? scheme->order : scheme->fractional_order;
}

/* Raises the counts in `options` to what the scheme needs. */
static inline void kgs_scheme_reserve(const KgsScheme *scheme, const KgsModel *model, int dim,
                                      KgsSpaceOptions *options) {
  KgsNeeds needs = scheme->needs(scheme, model, dim);
  options->absent = kgs_absent_arrays(model);
  options->arrays = (int)kgs_max(options->arrays, kgs_max(needs.arrays, KGS_COMMON_END));
  options->tables = (int)kgs_max(options->tables, needs.tables);
  options->chirps = (int)kgs_max(options->chirps, needs.chirps);
  options->stages = (int)kgs_max(options->stages, needs.stages);
}
