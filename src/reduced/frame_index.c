#include "reduced/frame_index.h"

#include "base/memory.h"
#include "folder/names.h"
#include "folder/publish.h"
#include "reduced/frame.h"

#include <string.h>
#include <sys/stat.h>

typedef struct {
  KgsFolder *folder;
  const char *name;
  KgsStamps found; /* in order. One that cannot be read has the step −1. */
} Survey;

KgsPath kgs_in_view(const char *view_name, const char *file) {
  return kgs_path(KGS_VIEWS_FOLDER "/%s%s%s", view_name, *file ? "/" : "", file);
}

static KgsPath frame_path(const char *view_name, int64_t index) {
  return kgs_in_view(view_name, kgs_frame_name(index).text);
}

static int by_index(const void *a, const void *b) {
  int64_t i = ((const KgsStamp *)a)->index, j = ((const KgsStamp *)b)->index;
  return (i > j) - (i < j);
}

static KgsStatus list_frames(const KgsFolder *folder, const char *view_name, KgsStamps *found) {
  KgsListing listing;
  KgsStatus status = kgs_list(folder, kgs_in_view(view_name, "").text, &listing);
  for (int64_t n = 0; n < listing.count; n++) {
    int64_t index = kgs_frame_index(listing.names[n]);
    if (index >= 0) kgs_add_stamp(found, (KgsStamp){index, .step = -1});
  }
  kgs_listing_free(&listing);
  if (found->count > 0) qsort(found->at, (size_t)found->count, sizeof *found->at, by_index);
  return status;
}

/* Of the newest frame that can be read. All in a subfolder are of one view. */
static bool read_any(const KgsFolder *folder, const char *view_name, const KgsStamps *found,
                     KgsFrameHeader *header) {
  for (int64_t n = found->count - 1; n >= 0; n--)
    if (kgs_frame_read(folder, frame_path(view_name, found->at[n].index).text, header)) return true;
  return false;
}

bool kgs_frames_are_original(const KgsFolder *folder, const char *view_name) {
  KgsStamps found = {0};
  KgsFrameHeader header;
  bool original = list_frames(folder, view_name, &found) == KGS_OK &&
                  read_any(folder, view_name, &found, &header) &&
                  strcmp(header.view_name.text, view_name) == 0;
  free(found.at);
  return original;
}

static void pass(KgsFrameCount *so_far, KgsStamp stamp) {
  if (stamp.index < so_far->frames) return;
  so_far->frames = stamp.index + 1;
  so_far->last_step = stamp.step;
}

static KgsStamp *find(const KgsStamps *found, KgsStamp stamp) {
  if (found->count == 0) return NULL;
  return bsearch(&stamp, found->at, (size_t)found->count, sizeof stamp, by_index);
}

/* These two date the frames, and move the count past those up to `last_step`. The index is believed
 * only of those, so a frame is deleted on its own word alone. */
static void date_from_index(Survey *s, int64_t last_step, KgsFrameCount *so_far) {
  KgsStamps listed = kgs_xdmf_read(s->folder, kgs_in_view(s->name, KGS_FRAMES_XDMF_FILE).text);
  for (int64_t n = 0; n < listed.count; n++) {
    if (listed.at[n].step > last_step) continue;
    KgsStamp *frame = find(&s->found, listed.at[n]);
    if (frame) *frame = listed.at[n];
    pass(so_far, listed.at[n]);
  }
  free(listed.at);
}

static void date_the_rest(Survey *s, int64_t last_step, KgsFrameCount *so_far) {
  KgsFrameHeader header;
  for (int64_t n = 0; n < s->found.count; n++) {
    KgsStamp *frame = &s->found.at[n];
    if (frame->step >= 0 ||
        !kgs_frame_read(s->folder, frame_path(s->name, frame->index).text, &header))
      continue;
    *frame = (KgsStamp){frame->index, header.step, header.t};
    if (frame->step <= last_step) pass(so_far, *frame);
  }
}

/* A crash of the node can leave a frame empty or torn, but only one after the checkpoint. */
static KgsStatus clear_unreadable(const KgsFolder *folder, const char *name) {
  struct stat about;
  if (stat(kgs_in_folder(folder, name).path.text, &about) == 0 && about.st_size == 0)
    return kgs_folder_remove(folder, name);
  return kgs_set_aside(folder, name, "cannot be read");
}

/* Leaves in s->found the frames that stay and can be read. */
static KgsStatus drop_later(Survey *s, int64_t last_step, const KgsFrameCount *so_far) {
  int64_t kept = 0;
  for (int64_t n = 0; n < s->found.count; n++) {
    KgsStamp frame = s->found.at[n];
    if (frame.step > last_step)
      KGS_TRY(kgs_folder_remove(s->folder, frame_path(s->name, frame.index).text));
    else if (frame.step >= 0)
      s->found.at[kept++] = frame;
    else if (frame.index >= so_far->frames)
      KGS_TRY(clear_unreadable(s->folder, frame_path(s->name, frame.index).text));
  }
  s->found.count = kept;
  return KGS_OK;
}

static KgsStatus write_index(const Survey *s, const KgsGrid *grid, KgsFrameCount *so_far) {
  KgsPath name = kgs_in_view(s->name, KGS_FRAMES_XDMF_FILE);
  KgsFrameHeader header;
  KgsView view;
  if (!read_any(s->folder, s->name, &s->found, &header))
    return kgs_folder_remove(s->folder, name.text);
  so_far->definition = header.definition;
  if (kgs_view_from_definition(header.definition.text, grid, &view) != KGS_OK)
    return KGS_OK; // they are of another grid, and so equal no view of this run
  return kgs_xdmf_write(&(KgsXdmfIndex){s->folder, name.text, grid, &view, true}, &s->found);
}

KgsStatus kgs_frames_rewind(KgsFolder *folder, const char *view_name, const KgsGrid *grid,
                            int64_t last_step, KgsFrameCount *so_far) {
  *so_far = (KgsFrameCount){.last_step = -1};
  Survey survey = {.folder = folder, .name = view_name};
  KgsStatus status = list_frames(folder, view_name, &survey.found);
  date_from_index(&survey, last_step, so_far);
  date_the_rest(&survey, last_step, so_far);
  if (status == KGS_OK) status = drop_later(&survey, last_step, so_far);
  if (status == KGS_OK) status = write_index(&survey, grid, so_far);
  free(survey.found.at);
  return status;
}
