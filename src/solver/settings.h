/* What a run is to do. The options become this, and nothing below src/options sees one. */
#pragma once

#include "formats/snapshot.h"
#include "initial/formulas.h"
#include "input/input.h"
#include "schemes/catalogue.h"
#include "stepping/clock.h"

#include <strings.h>

/* Each is 0 where it does not apply, except that checkpoint_every may be 0 seconds. */
typedef struct {
  double checkpoint_every, wall_limit;
  int64_t stop_after;
} KgsLimits;

/* The options of reduced output. Each is NULL or 0 if it is not set. */
typedef struct {
  char *views, *probes, *integrals;
  double series_every, spectra_every;
} KgsReducedOptions;

/* The word none stands for an empty list, with which a resume drops the recorded one. */
static inline const char *kgs_unless_none(const char *list) {
  return list && strcasecmp(list, "none") != 0 ? list : NULL;
}

typedef struct {
  KgsGrid grid;
  KgsModel model;
  char *potential;         /* its formula, or NULL */
  const KgsScheme *scheme; /* NULL if none was asked for */
  double tolerance;        /* 0 for steps of timing.dt */
  bool filter;
  KgsSpaceOptions space;
  KgsTiming timing;
  KgsLimits limits;
  KgsReducedOptions reduced;

  /* The initial state: a datum, a file, solitary waves or a ground state, and formulas on top. */
  const KgsDatum *datum;
  KgsDatumOptions datum_options;
  KgsConstants constants; /* of -define */
  char *init_file, *init_waves;
  double init_ground; /* its mass, or 0 */
  KgsInput input;
  char *formulas[KGS_FORMULAS];

  char *output;
  bool overwrite, resume;

  /* The options as text: as run.opts; without the folder, for checkpoints; and without reduced
   * output too, for snapshots and frames, of which that must change no byte. */
  char *run_opts, *record, *state_record;
  KgsSystemAttributes attributes;
} KgsSettings;

static inline KgsDatumContext kgs_datum_context(const KgsSettings *s) {
  return (KgsDatumContext){s->grid, s->model, s->datum_options, s->constants};
}

/* Those of -define, and c. */
static inline KgsConstants kgs_formula_constants(const KgsSettings *s) {
  return kgs_constants_with_c(&s->constants, s->model.c);
}

static inline KgsSnapshotLabel kgs_snapshot_label(const KgsSettings *s, double t, int64_t step,
                                                  const char *scheme) {
  return (KgsSnapshotLabel){s->attributes, t, step, scheme, s->state_record};
}

/* The scheme of every step, or those among which the tolerance chooses. */
static inline KgsCandidates kgs_schemes_of(const KgsSettings *s) {
  return kgs_candidates(s->scheme, s->tolerance > 0, &s->model);
}

/* Refuses a scheme, step and times that do not fit the system or each other. */
KgsStatus kgs_check_stepping(const KgsSettings *settings);

/* Warns of a step that is too long for the scheme, and tells whether it did. */
bool kgs_warn_of_stepping(MPI_Comm comm, const KgsSettings *settings);
