/* The file of -init_file: a snapshot, or any HDF5 file with z, z_t and ψ. */
#pragma once

#include "model/state.h"

/* Where one field is in the file. */
typedef struct {
  char dataset[8]; /* "" for the imaginary part of a real ψ */
  char member[16]; /* of a complex number, or "" */
  int axis;        /* the dataset's axis that slabs cut */
} KgsSource;

typedef struct {
  bool is_snapshot;
  KgsGrid grid; /* the box, like the model and the time, comes from a snapshot only */
  KgsModel model;
  double t;
  KgsSource sources[KGS_FIELDS];
} KgsInput;

/* Collective. Finds what the file holds, or refuses it with a list of that. */
KgsStatus kgs_input_inspect(MPI_Comm comm, const char *path, KgsInput *input);

/* Collective. Refuses the file for `reason`, with a list of what it holds. */
KgsStatus kgs_input_refuse(MPI_Comm comm, const char *path, const char *reason);

/* The memory that kgs_input_load takes on a rank, besides the space. */
double kgs_input_bytes(const KgsInput *input, const KgsGrid *grid, int ranks, int rank);

/* Collective. Reads the four fields, interpolating if the space has other points. */
KgsStatus kgs_input_load(const char *path, const KgsInput *input, KgsSpace *space);
