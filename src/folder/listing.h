/* The names in a run's folder or one of its subfolders. Local. */
#pragma once

#include "folder/folder.h"

typedef struct {
  char **names;
  int64_t count;
} KgsListing;

/* In no order, and without "." and "..". `subfolder` is "." for the folder itself. One that does
 * not exist is empty. Free the listing even after a failure. */
KgsStatus kgs_list(const KgsFolder *folder, const char *subfolder, KgsListing *listing);

void kgs_listing_free(KgsListing *listing);
