/* What a run is to do. The options become this, and nothing below src/cli sees an option. */
#pragma once

#include "initial/formulas.h"
#include "io/input.h"
#include "schemes/scheme.h"

typedef struct {
  double t_start, t_end;
  double dt;                /* the longest step */
  double snapshot_every;    /* 0: only the first and the last state */
  double diagnostics_every; /* 0: a hundredth of the run */
} KgsTiming;

/* Each is 0 where it does not apply, except that checkpoint_every may be 0 seconds. */
typedef struct {
  double checkpoint_every, wall_limit;
  int64_t stop_after;
} KgsLimits;

typedef struct {
  KgsSetting setting; /* the grid, the model and the options of a datum */
  KgsDamping damping;
  const KgsScheme *scheme;
  bool filter;
  KgsSpaceOptions space;
  KgsTiming timing;
  KgsLimits limits;

  /* The initial state: a datum or a file, and formulas on top. */
  const KgsDatum *datum;
  char *init_file;
  KgsInput input;
  char *formulas[KGS_FORMULAS];

  char *output;
  bool overwrite, resume;

  /* The options as text: without the folder, for snapshots and checkpoints, and as run.opts. */
  char *record, *run_opts;
} KgsSettings;
