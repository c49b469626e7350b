/* The built-in initial data. To add one, write a file like gaussian.c and list it below and in
 * datum.c. */
#pragma once

#include "formulas/constants.h"
#include "model/state.h"

typedef struct {
  double regularity;
  int64_t seed;
  int64_t mode[3];
} KgsDatumOptions;

/* Everything that a datum may depend on. */
typedef struct {
  KgsGrid grid;
  KgsModel model;
  KgsDatumOptions options;
  KgsConstants constants; /* of -define */
} KgsDatumContext;

typedef struct {
  double z, z_t;
  double complex psi;
} KgsPoint;

/* Has `at` or `fill`. */
typedef struct {
  const char *name;

  /* The fields at the position x, whose unused entries are 0. */
  KgsPoint (*at)(const KgsDatumContext *context, const double x[3]);

  /* Collective. Writes the four fields, and may use every other array. */
  void (*fill)(KgsSpace *space, const KgsDatumContext *context);

  /* May be NULL. Refuses a setting in which the datum does not exist, or warns. */
  KgsStatus (*check)(MPI_Comm comm, const KgsDatumContext *context);
} KgsDatum;

extern const KgsDatum kgs_smooth, kgs_rough, kgs_soliton, kgs_gaussian, kgs_plane_wave, kgs_zero;

/* The name of the datum at `index` in the table, or NULL past the last. */
const char *kgs_datum_name(int index);
const KgsDatum *kgs_datum(int index);

/* Collective. Writes the four fields. */
void kgs_datum_fill(const KgsDatum *datum, KgsSpace *space, const KgsDatumContext *context);

/* The fields at the slab's point i. */
KgsPoint kgs_get_point(const KgsSpace *space, int64_t i);
void kgs_put_point(KgsSpace *space, int64_t i, KgsPoint point);

/* For data with a carrier wave: its vector q, and a check that the grid can hold it. */
void kgs_carrier_vector(const KgsDatumContext *context, double q[3]);
KgsStatus kgs_check_carrier(MPI_Comm comm, const KgsDatumContext *context);

static inline double kgs_dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
