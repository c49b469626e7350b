#include "reduced/views.h"

#include "folder/names.h"
#include "folder/publish.h"
#include "reduced/frame.h"
#include "reduced/frame_index.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

KgsStatus kgs_view_writer_read(const KgsListEntry *entry, const KgsGrid *grid,
                               const KgsTiming *timing, KgsViewWriter *writer) {
  *writer = (KgsViewWriter){.cadence = {.t_start = timing->t_start, .last_step = -1}};
  if (entry->name[0] == '.' || strchr(entry->name, '/'))
    return kgs_refuse_entry(entry, NULL,
                            "the name is that of a folder, so it cannot hold a / or start with a "
                            "dot");
  if (entry->name[0])
    snprintf(writer->name, sizeof writer->name, "%s", entry->name);
  else
    snprintf(writer->name, sizeof writer->name, "view_%d", entry->index + 1);
  KGS_TRY(kgs_view_read(entry, grid, &writer->view, &writer->cadence.every));
  if (writer->cadence.every == 0) writer->cadence.every = (timing->t_end - timing->t_start) / 100;
  return KGS_OK;
}

char *kgs_views_note(const KgsViewWriter *views, int count) {
  KgsText note = {0};
  kgs_append(&note, "%s", "");
  for (const KgsViewWriter *writer = views; writer < views + count; writer++)
    kgs_append(&note, "%" PRId64 " %" PRId64 " %s\n", writer->frames, writer->cadence.last_step,
               writer->name);
  return note.data;
}

/* Frames that were moved away have left no trace in the folder. */
static void recall(const char *note, const char *name, KgsFrameCount *so_far) {
  for (char *rest; note && *note; note = strchr(rest, '\n') + 1) {
    int64_t frames = strtoll(note, &rest, 10), last_step = strtoll(rest, &rest, 10);
    if (frames <= so_far->frames || !kgs_starts_with(rest, kgs_label(" %s\n", name).text)) continue;
    so_far->frames = frames;
    so_far->last_step = last_step;
  }
}

static KgsStatus open_view(KgsViewWriter *writer, KgsFolder *folder, const KgsGrid *grid,
                           int64_t step, const char *note) {
  KgsPath subfolder = kgs_in_view(writer->name, "");
  KgsFrameCount so_far;
  KGS_TRY(kgs_folder_add_subfolder(folder, subfolder.text));
  KGS_TRY(kgs_frames_rewind(folder, writer->name, grid, step, &so_far));
  if (so_far.definition.text[0] &&
      strcmp(so_far.definition.text, kgs_view_definition(&writer->view, grid).text) != 0) {
    KgsPath why = kgs_path("holds frames of another view, with %.300s", so_far.definition.text);
    KGS_TRY(kgs_set_aside(folder, subfolder.text, why.text));
    return kgs_folder_add_subfolder(folder, subfolder.text);
  }
  recall(note, writer->name, &so_far);
  writer->frames = so_far.frames;
  writer->cadence.last_step = so_far.last_step;
  return KGS_OK;
}

static bool is_taken(const KgsViewWriter *views, int count, const char *name) {
  for (int f = 0; f < count; f++)
    if (strcmp(views[f].name, name) == 0) return true;
  return false;
}

static KgsStatus open_on_root(KgsViewWriter *views, int count, KgsFolder *folder,
                              const KgsGrid *grid, int64_t step, const char *note) {
  KgsListing old;
  KgsFrameCount so_far;
  KgsStatus status = kgs_list(folder, KGS_VIEWS_FOLDER, &old);
  for (int64_t n = 0; n < old.count && status == KGS_OK; n++)
    if (!is_taken(views, count, old.names[n]) && kgs_frames_are_original(folder, old.names[n]))
      status = kgs_frames_rewind(folder, old.names[n], grid, step, &so_far);
  kgs_listing_free(&old);
  for (int f = 0; f < count && status == KGS_OK; f++)
    status = open_view(&views[f], folder, grid, step, note);
  return status;
}

KgsStatus kgs_views_open(KgsViewWriter *views, int count, KgsFolder *folder, const KgsGrid *grid,
                         int64_t step, const char *note) {
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(views, count, folder, grid, step, note)));
  MPI_Bcast(views, count * (int)sizeof *views, MPI_BYTE, 0, folder->comm);
  return KGS_OK;
}

static KgsStatus add_to_index(const KgsViewWriter *writer, KgsFolder *folder, const KgsGrid *grid,
                              KgsStamp stamp) {
  KgsPath name = kgs_in_view(writer->name, KGS_FRAMES_XDMF_FILE);
  if (kgs_xdmf_append(&(KgsXdmfIndex){folder, name.text, grid, &writer->view, true}, stamp))
    return KGS_OK;
  KgsFrameCount so_far;
  return kgs_frames_rewind(folder, writer->name, grid, stamp.step, &so_far);
}

/* A user may have moved it away, to make room. */
static KgsStatus restore_subfolder(const KgsViewWriter *writer, const KgsFolder *folder) {
  KgsPath name = kgs_in_view(writer->name, "");
  return kgs_folder_has(folder, name.text) ? KGS_OK : kgs_folder_add_subfolder(folder, name.text);
}

KgsStatus kgs_view_add_frame(KgsViewWriter *writer, KgsFolder *folder, const KgsSpace *space,
                             const KgsSnapshotLabel *label) {
  KgsStamp stamp = {writer->frames++, label->step, label->t};
  KgsPath name = kgs_in_view(writer->name, kgs_frame_name(stamp.index).text);
  writer->cadence.last_step = label->step;
  KGS_TRY(KGS_ON_ROOT(space->comm, restore_subfolder(writer, folder)));
  KGS_TRY(kgs_frame_write(folder, name.text, writer->name, &writer->view, space, label));
  return KGS_ON_ROOT(space->comm, add_to_index(writer, folder, &space->layout.grid, stamp));
}
