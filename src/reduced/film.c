#include "reduced/film.h"

#include "folder/listing.h"
#include "folder/names.h"
#include "folder/publish.h"
#include "reduced/frame.h"
#include "reduced/reel.h"
#include "reduced/view_entry.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

KgsStatus kgs_film_read(const KgsListEntry *entry, const KgsGrid *grid, const KgsTiming *timing,
                        KgsFilm *film) {
  *film = (KgsFilm){.pace = {.t_start = timing->t_start, .last_step = -1}};
  if (entry->name[0] == '.' || strchr(entry->name, '/'))
    return kgs_refuse_entry(entry, NULL,
                            "the name is that of a folder, so it cannot hold a / or start with a "
                            "dot");
  if (entry->name[0])
    snprintf(film->name, sizeof film->name, "%s", entry->name);
  else
    snprintf(film->name, sizeof film->name, "view_%d", entry->index + 1);
  KGS_TRY(kgs_view_read(entry, grid, &film->view, &film->pace.every));
  if (film->pace.every == 0) film->pace.every = (timing->t_end - timing->t_start) / 100;
  return KGS_OK;
}

char *kgs_films_note(const KgsFilm *films, int count) {
  KgsText note = {0};
  kgs_append(&note, "%s", "");
  for (const KgsFilm *film = films; film < films + count; film++)
    kgs_append(&note, "%" PRId64 " %" PRId64 " %s\n", film->frames, film->pace.last_step,
               film->name);
  return note.data;
}

/* Frames that were moved away have left no trace in the folder. */
static void recall(const char *note, const char *name, KgsReel *reel) {
  for (char *rest; note && *note; note = strchr(rest, '\n') + 1) {
    int64_t frames = strtoll(note, &rest, 10), last_step = strtoll(rest, &rest, 10);
    if (frames <= reel->frames || !kgs_starts_with(rest, kgs_label(" %s\n", name).text)) continue;
    reel->frames = frames;
    reel->last_step = last_step;
  }
}

static KgsStatus open_film(KgsFilm *film, KgsFolder *folder, const KgsGrid *grid, int64_t step,
                           const char *note) {
  KgsPath subfolder = kgs_in_view(film->name, "");
  KgsReel reel;
  KGS_TRY(kgs_folder_add_subfolder(folder, subfolder.text));
  KGS_TRY(kgs_reel_rewind(folder, film->name, grid, step, &reel));
  if (reel.definition.text[0] &&
      strcmp(reel.definition.text, kgs_view_definition(&film->view, grid).text) != 0) {
    KgsPath why = kgs_path("holds frames of another view, with %.300s", reel.definition.text);
    KGS_TRY(kgs_set_aside(folder, subfolder.text, why.text));
    return kgs_folder_add_subfolder(folder, subfolder.text);
  }
  recall(note, film->name, &reel);
  film->frames = reel.frames;
  film->pace.last_step = reel.last_step;
  return KGS_OK;
}

static bool is_taken(const KgsFilm *films, int count, const char *name) {
  for (int f = 0; f < count; f++)
    if (strcmp(films[f].name, name) == 0) return true;
  return false;
}

static KgsStatus open_on_root(KgsFilm *films, int count, KgsFolder *folder, const KgsGrid *grid,
                              int64_t step, const char *note) {
  KgsListing old;
  KgsReel reel;
  KgsStatus status = kgs_list(folder, KGS_VIEWS_FOLDER, &old);
  for (int64_t n = 0; n < old.count && status == KGS_OK; n++)
    if (!is_taken(films, count, old.names[n]) && kgs_reel_is_original(folder, old.names[n]))
      status = kgs_reel_rewind(folder, old.names[n], grid, step, &reel);
  kgs_listing_free(&old);
  for (int f = 0; f < count && status == KGS_OK; f++)
    status = open_film(&films[f], folder, grid, step, note);
  return status;
}

KgsStatus kgs_films_open(KgsFilm *films, int count, KgsFolder *folder, const KgsGrid *grid,
                         int64_t step, const char *note) {
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(films, count, folder, grid, step, note)));
  MPI_Bcast(films, count * (int)sizeof *films, MPI_BYTE, 0, folder->comm);
  return KGS_OK;
}

static KgsStatus add_to_index(const KgsFilm *film, KgsFolder *folder, const KgsGrid *grid,
                              KgsStamp stamp) {
  KgsPath name = kgs_in_view(film->name, KGS_FRAMES_XDMF_FILE);
  if (kgs_xdmf_append(&(KgsIndex){folder, name.text, grid, &film->view, true}, stamp))
    return KGS_OK;
  KgsReel reel;
  return kgs_reel_rewind(folder, film->name, grid, stamp.step, &reel);
}

/* A user may have moved it away, to make room. */
static KgsStatus restore_subfolder(const KgsFilm *film, const KgsFolder *folder) {
  KgsPath name = kgs_in_view(film->name, "");
  return kgs_folder_has(folder, name.text) ? KGS_OK : kgs_folder_add_subfolder(folder, name.text);
}

KgsStatus kgs_film_add(KgsFilm *film, KgsFolder *folder, const KgsSpace *space,
                       const KgsSnapshotLabel *label) {
  KgsStamp stamp = {film->frames++, label->step, label->t};
  KgsPath name = kgs_in_view(film->name, kgs_frame_name(stamp.index).text);
  film->pace.last_step = label->step;
  KGS_TRY(KGS_ON_ROOT(space->comm, restore_subfolder(film, folder)));
  KGS_TRY(kgs_frame_write(folder, name.text, film->name, &film->view, space, label));
  return KGS_ON_ROOT(space->comm, add_to_index(film, folder, &space->layout.grid, stamp));
}
