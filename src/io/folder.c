#include "io/folder.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* In the order of deletion: no checkpoint outlives its output, and no output its options. */
static const char *const fixed_names[] = {KGS_PREVIOUS_FILE, KGS_CHECKPOINT_FILE, KGS_XDMF_FILE,
                                          KGS_DIAGNOSTICS_FILE, KGS_OPTIONS_FILE};

KgsPath kgs_in_folder(const char *folder, const char *name) {
  return kgs_path("%s/%s", folder, name);
}

KgsLabel kgs_snapshot_name(int64_t index) { return kgs_label("snapshot_%06" PRId64 ".h5", index); }

/* The index in a snapshot's exact name, or a negative number. */
static int64_t snapshot_index(const char *name) {
  int64_t index = strtoll(name + kgs_starts_with(name, "snapshot_"), NULL, 10);
  return strcmp(name, kgs_snapshot_name(index).text) == 0 ? index : -1;
}

static bool is_ours(const char *name) {
  for (int n = 0; n < KGS_COUNT(fixed_names); n++)
    if (strcmp(name, fixed_names[n]) == 0) return true;
  return snapshot_index(name) >= 0;
}

/* Open MPI keeps NAME.data.RANK and NAME.metadata.RANK beside a file while it is open. */
static bool is_our_partial(const char *name) {
  const char *suffix = strstr(name, KGS_PARTIAL);
  if (!suffix || !is_ours(kgs_label("%.*s", (int)(suffix - name), name).text)) return false;
  const char *rest = suffix + strlen(KGS_PARTIAL);
  return !*rest || kgs_starts_with(rest, ".data.") || kgs_starts_with(rest, ".metadata.");
}

bool kgs_folder_is_used(const char *folder) {
  DIR *listing = opendir(folder);
  if (!listing) return false;
  bool used = false;
  for (struct dirent *entry; !used && (entry = readdir(listing));) used = is_ours(entry->d_name);
  closedir(listing);
  return used;
}

bool kgs_folder_owns(const char *folder, const char *path) {
  KgsPath real_folder, real_path;
  if (!realpath(folder, real_folder.text) || !realpath(path, real_path.text)) return false;
  bool ours = is_ours(strrchr(real_path.text, '/') + 1);
  return ours && strcmp(dirname(real_path.text), real_folder.text) == 0;
}

KgsStatus kgs_folder_remove(const char *folder, const char *name) {
  KgsPath path = kgs_in_folder(folder, name);
  if (unlink(path.text) == 0 || errno == ENOENT) return KGS_OK;
  return kgs_file_error("remove", path.text, errno);
}

KgsStatus kgs_folder_rewind(const char *folder, int64_t first) {
  DIR *listing = opendir(folder);
  if (!listing) return kgs_file_error("read", folder, errno);
  KgsStatus status = KGS_OK;
  for (struct dirent *entry; status == KGS_OK && (entry = readdir(listing));)
    if (snapshot_index(entry->d_name) >= first || is_our_partial(entry->d_name))
      status = kgs_folder_remove(folder, entry->d_name);
  closedir(listing);
  return status;
}

KgsStatus kgs_folder_clear(const char *folder) {
  for (int n = 0; n < KGS_COUNT(fixed_names); n++) {
    if (strcmp(fixed_names[n], KGS_OPTIONS_FILE) == 0) KGS_TRY(kgs_folder_rewind(folder, 0));
    KGS_TRY(kgs_folder_remove(folder, fixed_names[n]));
  }
  return KGS_OK;
}
