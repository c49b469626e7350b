/* A file of the run's folder that only grows, and loses nothing when a user saves over it, deletes
 * it or links to it meanwhile. Every byte also goes to a twin without a name, from which the file
 * is made anew. What the user saved is set aside, unless the twin has all of it. Local. */
#pragma once

#include "folder/publish.h"

typedef struct {
  KgsFolder *folder; /* NULL while it is closed */
  KgsLabel name;
  int file, twin; /* the file is negative until it is published */
  int64_t size;
  int64_t checked; /* the size when the file was last known to be whole */
} KgsGrowingFile;

/* Starts an empty file. A file of that name stays as it is until kgs_growing_publish. */
KgsStatus kgs_growing_open(KgsGrowingFile *file, KgsFolder *folder, const char *name);

/* Adds all of the bytes or none. */
KgsStatus kgs_growing_add(KgsGrowingFile *file, const char *bytes, int64_t count);

/* Puts what has been added in the place of any file of that name. */
KgsStatus kgs_growing_publish(KgsGrowingFile *file);

/* Waits until all of it is on the disk, under its name. */
KgsStatus kgs_growing_sync(KgsGrowingFile *file);

/* Accepts a zeroed file. */
void kgs_growing_close(KgsGrowingFile *file);
