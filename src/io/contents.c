#include "io/contents.h"

#include "io/listing.h"
#include "io/publish.h"
#include "io/rows.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const tables[] = {KGS_DIAGNOSTICS_FILE, KGS_SERIES_FILE, KGS_SPECTRA_FILE};
static const char *const others[] = {KGS_PREVIOUS_FILE, KGS_CHECKPOINT_FILE, KGS_XDMF_FILE,
                                     KGS_OPTIONS_FILE};

KgsLabel kgs_snapshot_name(int64_t index) { return kgs_label("snapshot_%06" PRId64 ".h5", index); }
KgsLabel kgs_frame_name(int64_t index) { return kgs_label("frame_%06" PRId64 ".h5", index); }

KgsLabel kgs_kept_series(int64_t number, const char *suffix) {
  return kgs_label("series.kept%" PRId64 ".%s", number, suffix);
}

static KgsLabel kept_table(int64_t number) { return kgs_kept_series(number, "csv"); }
static KgsLabel kept_legend(int64_t number) { return kgs_kept_series(number, "txt"); }

static int64_t index_in(const char *name, KgsLabel name_of(int64_t)) {
  int64_t index = strtoll(name + strcspn(name, "0123456789"), NULL, 10);
  return strcmp(name, name_of(index).text) == 0 ? index : -1;
}

static int64_t snapshot_index(const char *name) { return index_in(name, kgs_snapshot_name); }
int64_t kgs_frame_index(const char *name) { return index_in(name, kgs_frame_name); }

static bool is_among(const char *name, const char *const *names, int count) {
  for (int n = 0; n < count; n++)
    if (strcmp(name, names[n]) == 0) return true;
  return false;
}

static bool is_table(const char *name) {
  return is_among(name, tables, KGS_COUNT(tables)) || index_in(name, kept_table) > 0;
}

static bool is_legend(const char *name) {
  return strcmp(name, KGS_LEGEND_FILE) == 0 || index_in(name, kept_legend) > 0;
}

static bool is_ours(const char *name) {
  if (kgs_starts_with(name, KGS_VIEWS_FOLDER "/"))
    return kgs_frame_index(basename(name)) >= 0 ||
           strcmp(basename(name), KGS_FRAMES_XDMF_FILE) == 0;
  return is_table(name) || is_legend(name) || is_among(name, others, KGS_COUNT(others)) ||
         snapshot_index(name) >= 0;
}

/* kgs 0.1.0 leaves NAME.part, and beside it Open MPI's NAME.part.data.RANK and .metadata.RANK. */
static bool is_half_written(const char *name) {
  if (kgs_is_temporary_name(name)) return true;
  const char *suffix = strstr(name, KGS_PARTIAL);
  if (!suffix || !is_ours(kgs_label("%.*s", (int)(suffix - name), name).text)) return false;
  const char *rest = suffix + strlen(KGS_PARTIAL);
  return !*rest || kgs_starts_with(rest, ".data.") || kgs_starts_with(rest, ".metadata.");
}

/* A visit to every name in the folder and in its views, each subfolder after what it holds. */
typedef struct Walk {
  const KgsFolder *folder;
  KgsStatus (*visit)(struct Walk *walk, const char *name);
  const char *text; /* the rest is for the visitor */
  int64_t first;
  double bytes;
  bool found; /* ends the walk */
} Walk;

// NOLINTNEXTLINE(misc-no-recursion): it goes two subfolders deep
static KgsStatus walk_in(Walk *w, const char *subfolder, int depth) {
  KgsListing listing;
  KgsStatus status = kgs_list(w->folder, subfolder, &listing);
  for (int64_t n = 0; n < listing.count && status == KGS_OK && !w->found; n++) {
    KgsPath name = kgs_path("%s%s%s", depth ? subfolder : "", depth ? "/" : "", listing.names[n]);
    if (depth == 1 || strcmp(name.text, KGS_VIEWS_FOLDER) == 0)
      status = walk_in(w, name.text, depth + 1);
    if (status == KGS_OK && !w->found) status = w->visit(w, name.text);
  }
  kgs_listing_free(&listing);
  return status;
}

static KgsStatus walk(Walk w) { return walk_in(&w, ".", 0); }

/* What cannot be listed may hold anything. */
static bool search(Walk w) { return walk_in(&w, ".", 0) != KGS_OK || w.found; }

/* A user may well have a series.csv, so only one that starts as ours do counts. */
static bool is_finished_file(const KgsFolder *folder, const char *name) {
  bool is_text = is_table(name) || is_legend(name);
  if (!is_text || strcmp(name, KGS_DIAGNOSTICS_FILE) == 0) return is_ours(name);
  KgsRows rows = kgs_rows_open(kgs_in_folder(folder, name).path.text);
  bool ours = kgs_starts_with(rows.line.data, is_table(name) ? "step,t," : KGS_LEGEND_MARK);
  return kgs_rows_close(&rows) && ours;
}

static KgsStatus find_any(Walk *w, const char *name) {
  w->found = is_finished_file(w->folder, name);
  return KGS_OK;
}

bool kgs_folder_is_used(const KgsFolder *folder) {
  return search((Walk){folder, .visit = find_any});
}

static KgsStatus find_path(Walk *w, const char *name) {
  KgsPath real;
  w->found = is_ours(name) && realpath(kgs_in_folder(w->folder, ".").path.text, real.text) &&
             strcmp(kgs_path("%s/%s", real.text, name).text, w->text) == 0;
  return KGS_OK;
}

bool kgs_folder_owns(const KgsFolder *folder, const char *path) {
  KgsPath real;
  return realpath(path, real.text) && search((Walk){folder, find_path, .text = real.text});
}

static bool has_later_rows(const KgsFolder *folder, const char *name) {
  KgsRows rows = kgs_rows_open(kgs_in_folder(folder, name).path.text);
  bool later = false;
  for (int columns; !later && kgs_rows_next(&rows);) later = kgs_row_step(&rows, &columns) != 0;
  return !kgs_rows_close(&rows) || later;
}

static KgsStatus find_result(Walk *w, const char *name) {
  w->found = is_finished_file(w->folder, name) &&
             (snapshot_index(name) > 0 || kgs_frame_index(basename(name)) > 0 ||
              (is_table(name) && has_later_rows(w->folder, name)));
  return KGS_OK;
}

bool kgs_folder_has_results(const KgsFolder *folder) {
  return search((Walk){folder, .visit = find_result});
}

static KgsStatus weigh(Walk *w, const char *name) {
  struct stat about;
  if (is_ours(name) && fstatat(w->folder->descriptor, name, &about, AT_SYMLINK_NOFOLLOW) == 0)
    w->bytes += (double)about.st_size;
  return KGS_OK;
}

double kgs_folder_bytes(const KgsFolder *folder) {
  Walk w = {folder, .visit = weigh};
  walk_in(&w, ".", 0);
  return w.bytes;
}

static KgsStatus remove_if_later(Walk *w, const char *name) {
  bool goes = snapshot_index(name) >= w->first || is_half_written(name);
  return goes ? kgs_folder_remove(w->folder, name) : KGS_OK;
}

KgsStatus kgs_folder_rewind(const KgsFolder *folder, int64_t first) {
  return walk((Walk){folder, remove_if_later, .first = first});
}

static KgsStatus move_into(const KgsFolder *folder, const char *kept, const char *name) {
  KGS_TRY(kgs_folder_add_subfolder(
      folder, kgs_path("%s/%.*s", kept, (int)(basename(name) - name), name).text));
  return kgs_move(folder, name, kgs_path("%s/%s", kept, name).text);
}

static KgsStatus clear_away(Walk *w, const char *name) {
  if (is_half_written(name)) return kgs_folder_remove(w->folder, name);
  if (is_finished_file(w->folder, name) && strcmp(name, KGS_OPTIONS_FILE) != 0)
    return w->text ? move_into(w->folder, w->text, name) : kgs_folder_remove(w->folder, name);
  const char *slash = strchr(name, '/');
  if (slash ? slash == strrchr(name, '/') : strcmp(name, KGS_VIEWS_FOLDER) == 0)
    unlinkat(w->folder->descriptor, name, AT_REMOVEDIR); // only if it is empty
  return KGS_OK;
}

/* No checkpoint outlives its output. */
KgsStatus kgs_folder_clear(const KgsFolder *folder) {
  KGS_TRY(kgs_folder_remove(folder, KGS_PREVIOUS_FILE));
  KGS_TRY(kgs_folder_remove(folder, KGS_CHECKPOINT_FILE));
  return walk((Walk){folder, .visit = clear_away});
}

KgsStatus kgs_folder_clear_into(KgsFolder *folder, const char *kept) {
  KgsText options = {0};
  KgsStatus status = kgs_folder_add_subfolder(folder, kept);
  if (status == KGS_OK &&
      kgs_read_file(kgs_in_folder(folder, KGS_OPTIONS_FILE).path.text, 1 << 24, &options) == KGS_OK)
    status = kgs_publish_bytes(folder, kgs_path("%s/" KGS_OPTIONS_FILE, kept).text, options.data,
                               (int64_t)options.length, KGS_AT_ONCE);
  free(options.data);
  return status == KGS_OK ? walk((Walk){folder, clear_away, .text = kept}) : status;
}
