#include "reduced/views.h"

#include "base/memory.h"
#include "folder/contents.h"
#include "folder/publish.h"
#include "reduced/frame.h"
#include "reduced/frame_index.h"

#include <inttypes.h>
#include <search.h>
#include <stdio.h>

static KgsStatus read_view(const KgsListEntry *entry, const KgsSettings *s, KgsViewWriter *writer) {
  if (entry->name[0] == '.' || strchr(entry->name, '/'))
    return kgs_refuse_entry(entry, NULL,
                            "the name is that of a folder, so it cannot hold a / or start with a "
                            "dot");
  if (entry->name[0])
    snprintf(writer->name, sizeof writer->name, "%s", entry->name);
  else
    snprintf(writer->name, sizeof writer->name, "view_%d", entry->index + 1);
  KGS_TRY(kgs_view_read(entry, &s->grid, &writer->view, &writer->given_period));
  writer->cadence =
      kgs_cadence(s, writer->given_period, (s->timing.t_end - s->timing.t_start) / 100);
  return KGS_OK;
}

static int by_name(const void *a, const void *b) {
  return strcasecmp(((const KgsViewWriter *)a)->name, ((const KgsViewWriter *)b)->name);
}

static void leave(void *writer) { (void)writer; }

/* Some file systems ignore case, and an entry may spell out the name that another gets. */
static KgsStatus check_name(const KgsViews *views, const KgsListEntry *entry, void **names) {
  const KgsViewWriter *own = &views->of[entry->index], **first = tsearch(own, names, by_name);
  if (!first || *first == own) return KGS_OK;
  return kgs_refuse_entry(entry, NULL, "entry %d is called %s too; choose another name",
                          (int)(*first - views->of) + 1, (*first)->name);
}

KgsStatus kgs_views_read(KgsViews *views, const KgsSettings *s) {
  KgsConstants constants = kgs_formula_constants(s);
  KgsEntries list = {"-views", kgs_unless_none(s->reduced.views), s->grid.dim, &constants, 0};
  KGS_TRY(kgs_check_entries(&list));
  *views = (KgsViews){list.count, kgs_zeroed((size_t)(list.count + 1) * sizeof *views->of)};
  void *names = NULL;
  KgsStatus status = KGS_OK;
  for (KgsListEntry entry = {0}; status == KGS_OK && kgs_next_entry(&list, &entry);) {
    status = read_view(&entry, s, &views->of[entry.index]);
    if (status == KGS_OK) status = check_name(views, &entry, &names);
  }
  tdestroy(names, leave);
  return status;
}

static bool had_views(const KgsFolder *folder) {
  KgsText options = {0};
  kgs_read_file(kgs_in_folder(folder, KGS_OPTIONS_FILE).path.text, 1 << 30, &options);
  bool had = kgs_noted(options.data, "-views") != NULL;
  free(options.data);
  return had;
}

/* Whether the subfolder is NAME or NAME.kept1 or the like, for the NAME that its frames give. */
static bool seems_own(const KgsFolder *folder, const char *subfolder) {
  KgsLabel name;
  kgs_frames_written_as(folder, subfolder, &name);
  const char *number = subfolder + kgs_starts_with(subfolder, kgs_label("%s.kept", name.text).text);
  bool is_kept = number > subfolder && *number && !number[strspn(number, "0123456789")];
  return name.text[0] && (is_kept || strcmp(subfolder, name.text) == 0);
}

/* kgs 0.2.0 keeps no list, and a copy of a folder may lack it. Then the frames must tell. */
KgsStatus kgs_views_find_own(KgsFolder *folder) {
  if (!folder->is_open || kgs_folder_read_views(folder) || !had_views(folder)) return KGS_OK;
  KgsListing found;
  KgsStatus status = kgs_list(folder, KGS_VIEWS_FOLDER, &found);
  for (int64_t n = 0; n < found.count; n++)
    if (seems_own(folder, found.names[n])) kgs_listing_add(&folder->views, found.names[n]);
  kgs_listing_free(&found);
  return status;
}

void kgs_views_note(const KgsViews *views, KgsText *note) {
  for (const KgsViewWriter *writer = views->of; writer < views->of + views->count; writer++)
    kgs_append(note, "%" PRId64 " %" PRId64 " %s\n", writer->frames, writer->cadence.last_step,
               writer->name);
}

/* Frames that were moved away have left no trace in the folder. The note may also count frames
 * inside a step that this launch takes anew. */
static void recall(const char *note, const char *name, KgsFrameCount *so_far) {
  KgsLabel ending = kgs_label(" %s\n", name);
  for (char *rest; note && *note; note = strchr(rest, '\n') + 1) {
    int64_t frames = strtoll(note, &rest, 10), last_step = strtoll(rest, &rest, 10);
    frames = kgs_min(frames, so_far->first_dropped);
    if (frames <= so_far->frames || !kgs_starts_with(rest, ending.text)) continue;
    so_far->frames = frames;
    so_far->last_step = last_step;
  }
}

/* Makes the subfolders the run's own. Frames that it finds in another are the user's. */
static KgsStatus take_subfolders(const KgsViews *views, KgsFolder *folder) {
  for (const KgsViewWriter *writer = views->of; writer < views->of + views->count; writer++) {
    KgsLabel name;
    if (kgs_listing_has(&folder->views, writer->name)) continue;
    if (kgs_frames_written_as(folder, writer->name, &name))
      KGS_TRY(kgs_set_aside(folder, kgs_in_view(writer->name, "").text,
                            "holds frames that this run did not write"));
    kgs_listing_add(&folder->views, writer->name);
  }
  return views->count > 0 ? kgs_folder_write_views(folder) : KGS_OK;
}

/* The frames stay the run's own. */
static KgsStatus set_aside(KgsFolder *folder, const char *subfolder, const char *definition) {
  KgsPath kept = kgs_free_name(folder, kgs_path("%s.", subfolder).text);
  kgs_listing_add(&folder->views, basename(kept.text));
  KGS_TRY(kgs_folder_write_views(folder));
  KGS_TRY(kgs_set_aside(folder, subfolder,
                        kgs_path("holds frames of another view, with %.300s", definition).text));
  return kgs_folder_add_subfolder(folder, subfolder);
}

static KgsStatus open_view(KgsViewWriter *writer, KgsFolder *folder, const KgsGrid *grid,
                           const KgsRewind *rewind) {
  KgsPath subfolder = kgs_in_view(writer->name, "");
  KgsFrameCount so_far;
  KGS_TRY(kgs_folder_add_subfolder(folder, subfolder.text));
  KGS_TRY(kgs_frames_rewind(folder, writer->name, grid, rewind->end, &so_far));
  const char *old = so_far.definition.text;
  if (*old && strcmp(old, kgs_view_definition(&writer->view, grid).text) != 0)
    return set_aside(folder, subfolder.text, old);
  recall(rewind->note, writer->name, &so_far);
  writer->frames = so_far.frames;
  writer->cadence.last_step = so_far.last_step;
  return KGS_OK;
}

/* Whether the subfolder is that of a view which is no longer taken, and was not set aside. */
static bool was_dropped(const KgsViews *views, const KgsFolder *folder, const char *subfolder) {
  for (int v = 0; v < views->count; v++)
    if (strcmp(views->of[v].name, subfolder) == 0) return false;
  KgsLabel name;
  return kgs_frames_written_as(folder, subfolder, &name) && strcmp(name.text, subfolder) == 0;
}

static KgsStatus open_on_root(KgsViews *views, KgsFolder *folder, const KgsGrid *grid,
                              const KgsRewind *rewind) {
  KgsFrameCount so_far;
  for (int64_t n = 0; n < folder->views.count; n++)
    if (was_dropped(views, folder, folder->views.names[n]))
      KGS_TRY(kgs_frames_rewind(folder, folder->views.names[n], grid, rewind->end, &so_far));
  KGS_TRY(take_subfolders(views, folder));
  for (int v = 0; v < views->count; v++) KGS_TRY(open_view(&views->of[v], folder, grid, rewind));
  return KGS_OK;
}

KgsStatus kgs_views_open(KgsViews *views, KgsFolder *folder, const KgsGrid *grid,
                         const KgsRewind *rewind) {
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(views, folder, grid, rewind)));
  MPI_Bcast(views->of, views->count * (int)sizeof *views->of, MPI_BYTE, 0, folder->comm);
  return KGS_OK;
}

static KgsStatus add_to_index(const KgsViewWriter *writer, KgsFolder *folder, const KgsGrid *grid,
                              KgsStamp stamp) {
  KgsPath name = kgs_in_view(writer->name, KGS_FRAMES_XDMF_FILE);
  if (kgs_xdmf_append(&(KgsXdmfIndex){folder, name.text, grid, &writer->view, true}, stamp))
    return KGS_OK;
  KgsFrameCount so_far;
  return kgs_frames_rewind(folder, writer->name, grid, (KgsInstant){stamp.step, stamp.t}, &so_far);
}

KgsStatus kgs_view_write(const KgsViewWriter *writer, KgsFolder *folder, const KgsSpace *space,
                         const KgsSnapshotLabel *label) {
  KgsStamp stamp = {writer->frames, label->step, label->t};
  KgsPath name = kgs_in_view(writer->name, kgs_frame_name(stamp.index).text);
  KGS_TRY(kgs_frame_write(folder, name.text, writer->name, &writer->view, space, label));
  return KGS_ON_ROOT(space->comm, add_to_index(writer, folder, &space->layout.grid, stamp));
}
