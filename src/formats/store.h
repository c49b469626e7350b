/* Writes distributed arrays to an HDF5 file under a temporary name, so that a full disk is
 * noticed. Left to itself, MPI-IO can lose data there and report success, or hang.
 *
 * So rank 0 makes the file alone, with room set aside for the arrays, and reserves its whole
 * length. Only then do all ranks write, collectively. Where the file system cannot reserve space,
 * they read their data back. Small arrays can be `gathered` instead: rank 0 writes them, and does
 * not wait for the disk.
 *
 *     KGS_TRY(kgs_store_begin(&store));
 *     KGS_TRY(kgs_store_write(&store, store.file < 0 || add_attributes(store.file)));
 *     KGS_TRY(kgs_store_publish(&store));
 *
 * All of it is collective, and a failure removes the temporary file. */
#pragma once

#include "folder/folder.h"
#include "formats/h5.h"

enum { KGS_MOST_ARRAYS = 8 };

typedef struct {
  KgsFolder *folder;
  const char *name;
  int64_t header_bytes; /* left free at the start of the file */
  int64_t extra_bytes;  /* at least the size of whatever large the caller adds */
  int rank;
  hsize_t shape[3];
  KgsRange range; /* this rank's part, along the first axis */
  int arrays;
  bool single; /* the values are floats, not doubles */
  const char *const *names;
  const void *values[KGS_MOST_ARRAYS];
  const void *(*make)(const void *source, int array); /* if set, it gives them one at a time */
  const void *source;
  bool gathered;

  /* Set on the way: */
  KgsLabel temporary;
  KgsFile partial; /* the temporary file, shown under its final name */
  hid_t file;      /* open on rank 0 between the two calls, else negative */
  struct {
    int64_t offsets[KGS_MOST_ARRAYS], size;
    bool reserved;
  } map;
} KgsStore;

KgsStatus kgs_store_begin(KgsStore *store);

/* `described` tells whether rank 0's own additions went well. Returns with the data on the disk,
 * unless they are gathered; then kgs_flush_folder waits for them. */
KgsStatus kgs_store_write(KgsStore *store, bool described);

KgsStatus kgs_store_publish(const KgsStore *store);

/* The checksum of all that follows the header, with the arrays taken from memory. */
KgsStatus kgs_store_checksum(const KgsStore *store, uint64_t *sum);

/* Agrees on `status`, and removes the temporary file if that is a failure. */
KgsStatus kgs_store_agree(const KgsStore *store, KgsStatus status);
