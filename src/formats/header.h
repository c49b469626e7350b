/* The text at the head of a checkpoint, which vouches for every byte of it. It lies in HDF5's user
 * block, so a damaged file is known before HDF5 has to trust it. */
#pragma once

#include "formats/store.h"

enum { KGS_HEADER_BYTES = 512 };

/* Collective. Puts it into the store's finished temporary file. */
KgsStatus kgs_write_header(const KgsStore *store, int64_t step);

/* Collective. Each rank reads a share of the file. Sets *damaged if it could be read to the end. */
KgsStatus kgs_check_header(const KgsFolder *folder, const char *name, bool *damaged);

/* Local. Whether the file starts like a checkpoint. */
bool kgs_has_header(const char *path);
