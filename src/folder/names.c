#include "folder/names.h"

#include "folder/folder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const tables[] = {KGS_DIAGNOSTICS_FILE, KGS_SERIES_FILE, KGS_SPECTRA_FILE};
static const char *const others[] = {KGS_PREVIOUS_FILE, KGS_CHECKPOINT_FILE, KGS_XDMF_FILE,
                                     KGS_OPTIONS_FILE};

KgsLabel kgs_snapshot_name(int64_t index) { return kgs_label("snapshot_%06" PRId64 ".h5", index); }
KgsLabel kgs_frame_name(int64_t index) { return kgs_label("frame_%06" PRId64 ".h5", index); }

KgsPath kgs_in_view(const char *view_name, const char *file) {
  return kgs_path(KGS_VIEWS_FOLDER "/%s%s%s", view_name, *file ? "/" : "", file);
}

KgsLabel kgs_kept_series(int64_t number, const char *suffix) {
  return kgs_label("series.kept%" PRId64 ".%s", number, suffix);
}

static KgsLabel kept_table(int64_t number) { return kgs_kept_series(number, "csv"); }
static KgsLabel kept_legend(int64_t number) { return kgs_kept_series(number, "txt"); }

static int64_t index_in(const char *name, KgsLabel name_of(int64_t)) {
  int64_t index = strtoll(name + strcspn(name, "0123456789"), NULL, 10);
  return strcmp(name, name_of(index).text) == 0 ? index : -1;
}

int64_t kgs_snapshot_index(const char *name) { return index_in(name, kgs_snapshot_name); }
int64_t kgs_frame_index(const char *name) { return index_in(name, kgs_frame_name); }

static bool is_among(const char *name, const char *const *names, int count) {
  for (int n = 0; n < count; n++)
    if (strcmp(name, names[n]) == 0) return true;
  return false;
}

bool kgs_names_a_table(const char *name) {
  return is_among(name, tables, KGS_COUNT(tables)) || index_in(name, kept_table) > 0;
}

bool kgs_names_a_legend(const char *name) {
  return strcmp(name, KGS_LEGEND_FILE) == 0 || index_in(name, kept_legend) > 0;
}

bool kgs_names_output(const char *name) {
  if (kgs_starts_with(name, KGS_VIEWS_FOLDER "/"))
    return kgs_frame_index(basename(name)) >= 0 ||
           strcmp(basename(name), KGS_FRAMES_XDMF_FILE) == 0;
  return kgs_names_a_table(name) || kgs_names_a_legend(name) ||
         is_among(name, others, KGS_COUNT(others)) || kgs_snapshot_index(name) >= 0;
}

/* kgs 0.1.0 leaves NAME.part, and beside it Open MPI's NAME.part.data.RANK and .metadata.RANK. */
bool kgs_names_a_leftover(const char *name) {
  if (kgs_is_temporary_name(name)) return true;
  const char *suffix = strstr(name, KGS_PARTIAL);
  if (!suffix || !kgs_names_output(kgs_label("%.*s", (int)(suffix - name), name).text))
    return false;
  const char *rest = suffix + strlen(KGS_PARTIAL);
  return !*rest || kgs_starts_with(rest, ".data.") || kgs_starts_with(rest, ".metadata.");
}
