/* The file of -init_file: a snapshot, or any HDF5 or netCDF-4 file with ψ, z and z_t, read by its
 * own labels. docs/initial-files.md has the rules. */
#pragma once

#include "model/state.h"

enum { KGS_MOST_MARKS = 8 };

/* What the numbers of a dataset stand for, by netCDF's conventions: packing and missing values. */
typedef struct {
  double scale, offset;         /* a value is scale · stored + offset */
  double wrap;                  /* added to a negative integer that is meant to be unsigned */
  double precision;             /* the relative rounding of the stored type */
  double marks[KGS_MOST_MARKS]; /* stored numbers that stand for no value */
  int mark_count;
} KgsCoding;

/* Where one field is in the file, and how it is stored. */
typedef struct {
  char dataset[24]; /* "" for a field that is zero */
  char member[8];   /* of a complex number, or "" */
  bool in_pairs;    /* HDF5's own complex numbers have no members, and are read whole; */
  int part;         /* this is 0 for their real part and 1 for the imaginary */
  int index[3];     /* the dataset's index that runs along each axis of the grid */
  KgsCoding coding;
} KgsSource;

/* What the file says of one axis of the grid. */
typedef struct {
  char name[32];
  bool has_box;       /* else the grid has the default, [0, 2π) */
  bool descends;      /* its first point in the file is the grid's last */
  bool has_both_ends; /* its coordinates span the whole of the length that the file states */
} KgsInputAxis;

typedef struct {
  /* The defaults that the file gives to a run. It always gives the grid's points. */
  struct {
    bool box, t;
    bool system, wider; /* whether kgs_input_setting counts for c and the dispersion, and for all */
  } supplies;
  int64_t version; /* of a snapshot, else 0 */
  KgsGrid grid;
  double t; /* 0 if it is not supplied */

  /* The rest is for the functions below. */
  KgsInputAxis axes[3];
  KgsSource sources[KGS_FIELDS];
  KgsSource twins[KGS_FIELDS]; /* a second copy of a field, which must be equal */
} KgsInput;

/* Collective. Finds what the file holds, or refuses it with a list of that. */
KgsStatus kgs_input_inspect(MPI_Comm comm, const char *path, KgsInput *input);

typedef enum { KGS_AS_NUMBER, KGS_AS_NUMBERS, KGS_AS_TEXT } KgsSettingForm;

/* Collective. A variable of one value, or else an attribute, as the text of an option, which the
 * caller frees. NULL if the file has neither. */
char *kgs_input_setting(MPI_Comm comm, const char *path, const char *name, KgsSettingForm form);

/* Collective. Refuses a run's grid that the file cannot fill. Warns of a field that the file lacks,
 * and of a box that is not the file's. */
KgsStatus kgs_input_check(MPI_Comm comm, const char *path, const KgsInput *input,
                          const KgsGrid *grid, bool needs_z);

/* The memory that kgs_input_load takes on a rank, besides the space. */
double kgs_input_bytes(const KgsInput *input, const KgsGrid *grid, int ranks, int rank);

/* Collective. Reads the four fields, interpolating if the space has other points. */
KgsStatus kgs_input_load(const char *path, const KgsInput *input, KgsSpace *space);
