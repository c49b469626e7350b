#include "reduced/frame_index.h"

#include "base/memory.h"
#include "folder/contents.h"
#include "folder/publish.h"
#include "reduced/frame.h"

#include <string.h>
#include <sys/stat.h>

typedef struct {
  KgsFolder *folder;
  const char *name;
  KgsStamps found; /* in order. One that cannot be read has the step −1. */
} Survey;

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

bool kgs_frames_written_as(const KgsFolder *folder, const char *view_name, KgsLabel *written_as) {
  KgsStamps found = {0};
  KgsFrameHeader header;
  *written_as = (KgsLabel){""};
  list_frames(folder, view_name, &found);
  if (read_any(folder, view_name, &found, &header)) *written_as = header.view_name;
  free(found.at);
  return found.count > 0;
}

static bool is_later(KgsStamp frame, KgsInstant end) {
  return kgs_is_after((KgsInstant){frame.step, frame.t}, end);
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

/* These two date the frames, and move the count past those up to `end`. The index is believed
 * only of those, so a frame is deleted on its own word alone. */
static void date_from_index(Survey *s, KgsInstant end, KgsFrameCount *so_far) {
  KgsStamps listed = kgs_xdmf_read(s->folder, kgs_in_view(s->name, KGS_FRAMES_XDMF_FILE).text);
  for (int64_t n = 0; n < listed.count; n++) {
    if (is_later(listed.at[n], end)) continue;
    KgsStamp *frame = find(&s->found, listed.at[n]);
    if (frame) *frame = listed.at[n];
    pass(so_far, listed.at[n]);
  }
  free(listed.at);
}

static void date_the_rest(Survey *s, KgsInstant end, KgsFrameCount *so_far) {
  KgsFrameHeader header;
  for (int64_t n = 0; n < s->found.count; n++) {
    KgsStamp *frame = &s->found.at[n];
    if (frame->step >= 0 ||
        !kgs_frame_read(s->folder, frame_path(s->name, frame->index).text, &header))
      continue;
    *frame = (KgsStamp){frame->index, header.step, header.t};
    if (!is_later(*frame, end)) pass(so_far, *frame);
  }
}

/* A crash of the node can leave a frame empty or torn, but only one after the checkpoint. */
static KgsStatus clear_unreadable(const KgsFolder *folder, const char *name) {
  struct stat about;
  bool found = stat(kgs_in_folder(folder, name).path.text, &about) == 0;
  if (found && about.st_size == 0) return kgs_folder_remove(folder, name);
  if (!kgs_folder_has(folder, name)) return KGS_OK; // it has just been moved away
  return kgs_set_aside(folder, name, "cannot be read");
}

/* Leaves in s->found the frames that stay and can be read. */
static KgsStatus drop_later(Survey *s, KgsInstant end, KgsFrameCount *so_far) {
  int64_t kept = 0;
  for (int64_t n = 0; n < s->found.count; n++) {
    KgsStamp frame = s->found.at[n];
    if (is_later(frame, end)) {
      so_far->first_dropped = kgs_min(so_far->first_dropped, frame.index);
      KGS_TRY(kgs_folder_remove(s->folder, frame_path(s->name, frame.index).text));
    } else if (frame.step >= 0) {
      s->found.at[kept++] = frame;
    } else if (frame.index >= so_far->frames) {
      KGS_TRY(clear_unreadable(s->folder, frame_path(s->name, frame.index).text));
    }
  }
  s->found.count = kept;
  return KGS_OK;
}

static KgsStatus write_index(const Survey *s, const KgsGrid *grid, KgsFrameCount *so_far) {
  KgsPath name = kgs_in_view(s->name, KGS_FRAMES_XDMF_FILE);
  KgsFrameHeader header;
  KgsView view;
  if (!read_any(s->folder, s->name, &s->found, &header))
    return kgs_is_foreign_index(s->folder, name.text) ? KGS_OK
                                                      : kgs_folder_remove(s->folder, name.text);
  so_far->definition = header.definition;
  if (kgs_view_from_definition(header.definition.text, grid, &view) != KGS_OK)
    return KGS_OK; // they are of another grid, and so equal no view of this run
  return kgs_xdmf_write(&(KgsXdmfIndex){s->folder, name.text, grid, &view, true}, &s->found);
}

KgsStatus kgs_frames_rewind(KgsFolder *folder, const char *view_name, const KgsGrid *grid,
                            KgsInstant end, KgsFrameCount *so_far) {
  *so_far = (KgsFrameCount){.last_step = -1, .first_dropped = INT64_MAX};
  Survey survey = {.folder = folder, .name = view_name};
  KgsStatus status = list_frames(folder, view_name, &survey.found);
  date_from_index(&survey, end, so_far);
  date_the_rest(&survey, end, so_far);
  if (status == KGS_OK) status = drop_later(&survey, end, so_far);
  if (status == KGS_OK) status = write_index(&survey, grid, so_far);
  free(survey.found.at);
  return status;
}
