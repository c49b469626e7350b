/* One writer for each folder. The kernel holds the lock, so it ends with its process, however that
 * dies. A lock file that is left behind means nothing. Local: only rank 0 locks. */
#pragma once

#include "base/files.h"

typedef struct {
  KgsPath path;
  int file;
  bool held;
  bool remove; /* the file, on release; at first only if this process made it */
} KgsLock;

/* Refuses if another process holds the folder's lock. */
KgsStatus kgs_lock(const char *folder, KgsLock *lock);

/* Accepts a zeroed lock. */
void kgs_unlock(KgsLock *lock);
