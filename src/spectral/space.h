/* A grid spread over ranks, with all the memory and FFT plans that work on it needs. Nothing is
 * allocated after kgs_space_create. */
#pragma once

#include "spectral/layout.h"
#include "spectral/names.h"

enum {
  KGS_MAX_ARRAYS = 32,
  KGS_LEAST_STAGES = 6,
  KGS_CHUNK = 256,        /* the most doubles that a kernel sees at a time: they fit the L1 cache */
  KGS_CHUNK_SCRATCH = 48, /* temporary arrays of that length that a kernel may take */
  KGS_SCRATCH_STRIDE = KGS_CHUNK + 8
};

typedef enum { KGS_PLAN_ESTIMATE, KGS_PLAN_MEASURE, KGS_PLAN_PATIENT } KgsRigor;

/* The name of a rigor, or NULL past the last. */
const char *kgs_rigor_name(int rigor);

/* How parcels get to their ranks; see exchange.h. Both ways give the same bits. */
typedef enum { KGS_EXCHANGE_AUTO, KGS_EXCHANGE_FFTW, KGS_EXCHANGE_OVERLAP } KgsExchange;

/* The name of a way, or NULL past the last. */
const char *kgs_exchange_name(int exchange);

typedef struct {
  int arrays, tables, chirps;
  KgsLanes absent; /* those of the arrays that nothing will use, and that take no memory */
  int stages;      /* the most lanes in one sweep, if that is more than KGS_LEAST_STAGES */
  bool dealias;    /* every symbol is zero in the top third of the modes */
  int threads;
  KgsRigor rigor;
  KgsExchange exchange; /* a space replaces KGS_EXCHANGE_AUTO by what it chose */
  const char *wisdom;   /* from kgs_space_wisdom, to repeat those plans; NULL uses the cache */
} KgsSpaceOptions;

/* A function of the mode that is the sum of a part for its column and a part for its row. */
typedef struct {
  double *column, *row;
} KgsSeparable;

typedef enum {
  KGS_K_SQUARED,
  KGS_K_ODD,                 /* k along each axis, but 0 at the Nyquist index */
  KGS_OUTER = KGS_K_ODD + 3, /* positive where 3|m| ≥ N on some axis, else 0 */
  KGS_WEIGHT,                /* in Parseval's sum: 2 where a mode also stands for −k */
  KGS_MODE_FUNCTIONS
} KgsModeFunction;

typedef struct KgsPlans KgsPlans;
typedef struct KgsPost KgsPost;

typedef struct {
  MPI_Comm comm;
  KgsLayout layout;
  KgsSpaceOptions options;
  KgsPlans *plans;
  KgsPost *post;       /* NULL unless the exchange overlaps */
  KgsLanes in_transit; /* arrays that hold what a sweep has sent and none has received */
  double *pool;        /* holds all of the following */
  KgsSeparable modes[KGS_MODE_FUNCTIONS];
  double *arrays[KGS_MAX_ARRAYS];
  double *spare;      /* FFTW's transpose writes here, then trades places with its input */
  double *letters;    /* what the overlapped exchange has under way */
  double *own_stages; /* those that do not fit into the spare, which is idle during a sweep */
  double *twiddles, *slopes; /* for planes.c and slopes.c */
  int64_t *places;           /* for upright.c */
  double *tables, *chirps;
  double *other_tables, *other_chirps; /* a second set, if they are small; else NULL */
  double *scratch;                     /* for each thread's kernel */

  /* Set by each sweep: */
  double *stages[2 * KGS_MAX_ARRAYS]; /* for each of its lanes, the part that is in cache */
  double *fftw_stage;                 /* batches on the far side of FFTW's transforms */
} KgsSpace;

/* Hands a stage to each of the lanes. False if the space has too few. */
bool kgs_space_stage(KgsSpace *space, KgsLanes lanes);

/* Lets the two sets of symbols trade places. False if there is only one. */
bool kgs_space_swap_symbols(KgsSpace *space);

/* The bytes that a space with this layout takes on its rank, with whichever exchange it may choose.
 */
double kgs_space_bytes(const KgsLayout *layout, const KgsSpaceOptions *options);

/* Collective. `grid` has passed kgs_grid_check. All arrays start at zero. A space that does not
 * fit the node's memory is refused before it is allocated. */
KgsStatus kgs_space_create(MPI_Comm comm, const KgsGrid *grid, const KgsSpaceOptions *options,
                           KgsSpace **space);

/* Whether the space has all the arrays, symbols and stages that `options` ask for. */
bool kgs_space_has_room(const KgsSpace *space, const KgsSpaceOptions *options);

/* Collective. Accepts NULL. */
void kgs_space_destroy(KgsSpace *space);

/* The plans as text. With it, a later space of the same shape gives the same bits. */
const char *kgs_space_wisdom(const KgsSpace *space);

/* Adds newly measured plans to the user's cache. A cache that cannot be written is no error. */
void kgs_space_cache_plans(const KgsSpace *space);

/* The slab's values of a field, good until its array next serves as a channel. */
static inline double *kgs_values(const KgsSpace *space, KgsRealField field) {
  return space->arrays[field.array];
}

/* This rank's coefficients, as kgs_mode_offset orders them, good for as long. */
static inline double *kgs_coefficients(const KgsSpace *space, KgsRealSpectrum spectrum) {
  return space->arrays[spectrum.array];
}
