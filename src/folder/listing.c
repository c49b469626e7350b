#include "folder/listing.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

static void add(KgsListing *l, const char *name) {
  if ((l->count & (l->count - 1)) == 0) // full at each power of two
    l->names = kgs_resize(l->names, (size_t)(2 * l->count + 1) * sizeof *l->names);
  l->names[l->count++] = kgs_format("%s", name);
}

/* Returns 0 or an errno value. */
static int read_names(DIR *open, KgsListing *listing) {
  for (;;) {
    errno = 0;
    const struct dirent *entry = readdir(open);
    if (!entry) return errno;
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
      add(listing, entry->d_name);
  }
}

KgsStatus kgs_list(const KgsFolder *folder, const char *subfolder, KgsListing *listing) {
  *listing = (KgsListing){0};
  KgsFile file = kgs_in_folder(folder, subfolder);
  DIR *open = opendir(file.path.text);
  int error = open ? read_names(open, listing) : errno;
  if (open) closedir(open);
  if (!error || error == ENOENT || error == ENOTDIR) return KGS_OK;
  return kgs_file_error("read", file.shown.text, error);
}

void kgs_listing_free(KgsListing *listing) {
  for (int64_t n = 0; n < listing->count; n++) free(listing->names[n]);
  free(listing->names);
  *listing = (KgsListing){0};
}
