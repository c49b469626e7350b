#include "folder/contents.h"

#include "folder/csv_reader.h"
#include "folder/publish.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_TEXT = 1 << 30 };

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

static bool first_line_is(const KgsFolder *folder, const char *name, const char *text, bool whole) {
  KgsCsvReader rows = kgs_csv_open(kgs_in_folder(folder, name).path.text);
  bool matches =
      kgs_starts_with(rows.line.data, text) && (!whole || rows.line.length == strlen(text));
  return kgs_csv_close(&rows) && matches;
}

/* Of a series, from either of its two names. */
static KgsPath with_suffix(const char *name, const char *suffix) {
  return kgs_path("%.*s%s", (int)(strrchr(name, '.') - name), name, suffix);
}

/* A name whose subfolder is gone is free for the user again. */
bool kgs_folder_read_views(KgsFolder *folder) {
  KgsText text = {0};
  bool found = kgs_read_file(kgs_in_folder(folder, KGS_OWN_VIEWS_FILE).path.text, LARGEST_TEXT,
                             &text) == KGS_OK;
  for (char *rest = text.data, *name; (name = strsep(&rest, "\n"));)
    if (*name && kgs_folder_has(folder, kgs_in_view(name, "").text))
      kgs_listing_add(&folder->views, name);
  free(text.data);
  return found;
}

KgsStatus kgs_folder_write_views(KgsFolder *folder) {
  KgsText text = {0};
  for (int64_t n = 0; n < folder->views.count; n++)
    kgs_append(&text, "%s\n", folder->views.names[n]);
  KgsStatus status =
      kgs_publish_bytes(folder, KGS_OWN_VIEWS_FILE, text.data, (int64_t)text.length, KGS_AT_ONCE);
  free(text.data);
  return status;
}

/* Whether it is, or lies in, a subfolder of views/ that the run has not made. */
static bool is_in_foreign_view(const KgsFolder *folder, const char *name) {
  size_t start = kgs_starts_with(name, KGS_VIEWS_FOLDER "/");
  KgsPath view = kgs_path("%.*s", (int)strcspn(name + start, "/"), name + start);
  return start > 0 && !kgs_listing_has(&folder->views, view.text);
}

bool kgs_is_foreign_index(const KgsFolder *folder, const char *name) {
  KgsText start = {0};
  kgs_read_file(kgs_in_folder(folder, name).path.text, 0, &start); // its first bytes
  bool foreign = start.length > 0 && !strstr(start.data, KGS_XDMF_MARK);
  free(start.data);
  return foreign;
}

bool kgs_is_finished_file(const KgsFolder *folder, const char *name) {
  if (!kgs_names_output(name) || is_in_foreign_view(folder, name)) return false;
  if (strcmp(name, KGS_XDMF_FILE) == 0 || strcmp(basename(name), KGS_FRAMES_XDMF_FILE) == 0)
    return !kgs_is_foreign_index(folder, name);
  if (strcmp(name, KGS_SPECTRA_FILE) == 0)
    return first_line_is(folder, name, KGS_SPECTRA_HEADER, true);
  if (kgs_names_a_legend(name)) return first_line_is(folder, name, KGS_LEGEND_MARK, false);
  if (!kgs_names_a_table(name) || strcmp(name, KGS_DIAGNOSTICS_FILE) == 0) return true;
  return first_line_is(folder, name, "step,t,", false) &&
         first_line_is(folder, with_suffix(name, ".txt").text, KGS_LEGEND_MARK, false);
}

static KgsStatus find_any(Walk *w, const char *name) {
  w->found = kgs_is_finished_file(w->folder, name);
  return KGS_OK;
}

bool kgs_folder_is_used(const KgsFolder *folder) {
  return search((Walk){folder, .visit = find_any});
}

static KgsStatus find_path(Walk *w, const char *name) {
  KgsPath real;
  w->found = kgs_is_finished_file(w->folder, name) &&
             realpath(kgs_in_folder(w->folder, ".").path.text, real.text) &&
             strcmp(kgs_path("%s/%s", real.text, name).text, w->text) == 0;
  return KGS_OK;
}

bool kgs_folder_owns(const KgsFolder *folder, const char *path) {
  KgsPath real;
  return realpath(path, real.text) && search((Walk){folder, find_path, .text = real.text});
}

static bool has_later_rows(const KgsFolder *folder, const char *name) {
  KgsCsvReader rows = kgs_csv_open(kgs_in_folder(folder, name).path.text);
  KgsInstant first = {.step = -1};
  bool later = false;
  for (int columns; !later && kgs_csv_next(&rows);) {
    KgsInstant row = kgs_row_instant(&rows.line, &columns);
    if (first.step < 0) first = row;
    later = row.step != 0 || kgs_is_after(row, first);
  }
  return !kgs_csv_close(&rows) || later;
}

static KgsStatus find_result(Walk *w, const char *name) {
  w->found = kgs_is_finished_file(w->folder, name) &&
             (kgs_snapshot_index(name) > 0 || kgs_frame_index(basename(name)) > 0 ||
              (kgs_names_a_table(name) && has_later_rows(w->folder, name)));
  return KGS_OK;
}

bool kgs_folder_has_results(const KgsFolder *folder) {
  return search((Walk){folder, .visit = find_result});
}

static bool is_link(const KgsFolder *folder, const char *name) {
  struct stat about;
  return fstatat(folder->descriptor, name, &about, AT_SYMLINK_NOFOLLOW) == 0 &&
         S_ISLNK(about.st_mode);
}

static KgsStatus find_borrowed(Walk *w, const char *name) {
  const char *file = basename(name);
  if (file == name || (kgs_frame_index(file) != 0 && strcmp(file, KGS_FRAMES_XDMF_FILE) != 0))
    return KGS_OK;
  KgsPath view = kgs_path("%.*s", (int)(file - name - 1), name);
  w->found = is_link(w->folder, KGS_VIEWS_FOLDER) || is_link(w->folder, view.text);
  return KGS_OK;
}

static KgsStatus find_link(Walk *w, const char *name) {
  bool holds_frames =
      strcmp(name, KGS_VIEWS_FOLDER) == 0 || basename(name) == name + strlen(KGS_VIEWS_FOLDER "/");
  w->found = holds_frames && is_link(w->folder, name);
  return KGS_OK;
}

bool kgs_folder_borrows_views(const KgsFolder *folder, bool takes_views) {
  Walk w = {folder, .visit = takes_views ? find_link : find_borrowed};
  walk_in(&w, ".", 0);
  return w.found;
}

static KgsStatus weigh(Walk *w, const char *name) {
  struct stat about;
  if (kgs_is_finished_file(w->folder, name) &&
      fstatat(w->folder->descriptor, name, &about, AT_SYMLINK_NOFOLLOW) == 0)
    w->bytes += (double)about.st_size;
  return KGS_OK;
}

double kgs_folder_bytes(const KgsFolder *folder) {
  Walk w = {folder, .visit = weigh};
  walk_in(&w, ".", 0);
  return w.bytes;
}

static KgsStatus remove_if_later(Walk *w, const char *name) {
  bool goes = kgs_snapshot_index(name) >= w->first || kgs_names_a_leftover(name);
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

static KgsStatus clear_file(const Walk *w, const char *name) {
  if (!kgs_is_finished_file(w->folder, name) || strcmp(name, KGS_OPTIONS_FILE) == 0) return KGS_OK;
  return w->text ? move_into(w->folder, w->text, name) : kgs_folder_remove(w->folder, name);
}

/* A series goes before the legend by which it is known. */
static KgsStatus clear_away(Walk *w, const char *name) {
  if (kgs_names_a_leftover(name)) return kgs_folder_remove(w->folder, name);
  if (kgs_names_a_legend(name)) KGS_TRY(clear_file(w, with_suffix(name, ".csv").text));
  KGS_TRY(clear_file(w, name));
  const char *slash = strchr(name, '/');
  bool holds_frames = slash ? slash == strrchr(name, '/') : strcmp(name, KGS_VIEWS_FOLDER) == 0;
  if (holds_frames && !is_in_foreign_view(w->folder, name))
    unlinkat(w->folder->descriptor, name, AT_REMOVEDIR); // only if it is empty
  return KGS_OK;
}

/* No checkpoint outlives its output. */
KgsStatus kgs_folder_clear(KgsFolder *folder) {
  KGS_TRY(kgs_folder_remove(folder, KGS_PREVIOUS_FILE));
  KGS_TRY(kgs_folder_remove(folder, KGS_CHECKPOINT_FILE));
  KGS_TRY(walk((Walk){folder, .visit = clear_away}));
  kgs_listing_free(&folder->views);
  return kgs_folder_remove(folder, KGS_OWN_VIEWS_FILE);
}

KgsStatus kgs_folder_clear_into(KgsFolder *folder, const char *kept) {
  KgsText options = {0};
  KgsStatus status = kgs_folder_add_subfolder(folder, kept);
  if (status == KGS_OK && kgs_read_file(kgs_in_folder(folder, KGS_OPTIONS_FILE).path.text,
                                        LARGEST_TEXT, &options) == KGS_OK)
    status = kgs_publish_bytes(folder, kgs_path("%s/" KGS_OPTIONS_FILE, kept).text, options.data,
                               (int64_t)options.length, KGS_AT_ONCE);
  free(options.data);
  KGS_TRY(status);
  KGS_TRY(walk((Walk){folder, clear_away, .text = kept}));
  kgs_listing_free(&folder->views);
  return kgs_folder_has(folder, KGS_OWN_VIEWS_FILE) ? move_into(folder, kept, KGS_OWN_VIEWS_FILE)
                                                    : KGS_OK;
}
