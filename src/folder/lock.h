/* One writer for each folder. The kernel holds the lock, so it ends with its process, however that
 * dies. A lock file that is left behind means nothing. Local, and private to folder.c. */
#pragma once

#include "base/files.h"

typedef struct {
  int folder, file;
  bool held;
  bool remove; /* the file, on release; at first only if this process made it */
} KgsLock;

/* Refuses if another process holds the lock of the open `folder`, which `path` names. */
KgsStatus kgs_lock(int folder, const char *path, KgsLock *lock);

/* Accepts a zeroed lock. The folder must still be open. */
void kgs_unlock(KgsLock *lock);
