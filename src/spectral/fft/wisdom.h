/* The user's cache of measured plans, private to src/spectral. It is only a cache: whatever goes
 * wrong with it, the plans are measured again. */
#pragma once

#include "base/files.h"
#include "spectral/layout.h"

/* One file for each set of plans, so that jobs never edit a file that another is using. It is ""
 * for a user who has no folder for caches. */
KgsPath kgs_wisdom_file(const KgsLayout *layout, const char *rigor);

/* The wisdom in the file, which the caller frees, or NULL if there is none or it is garbled. */
char *kgs_wisdom_load(const char *file);

void kgs_wisdom_save(const char *file, const char *wisdom);
