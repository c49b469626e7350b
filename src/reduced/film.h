/* A view of -views as the run goes on: its name, its pace and its frames in views/NAME. */
#pragma once

#include "formats/snapshot.h"
#include "formulas/entries.h"
#include "reduced/pace.h"

typedef struct {
  char name[KGS_LONGEST_NAME + 1];
  KgsView view;
  KgsPace pace;
  int64_t frames; /* so far */
} KgsFilm;

/* Local. An entry without a name is called view_N, after its place in the list. */
KgsStatus kgs_film_read(const KgsListEntry *entry, const KgsGrid *grid, const KgsTiming *timing,
                        KgsFilm *film);

/* How far each film has got, for a checkpoint. The caller frees it. */
char *kgs_films_note(const KgsFilm *films, int count);

/* Collective. Brings every view in the folder back to `step`, even one that is no longer taken.
 * Where a film has changed in more than its period, the old frames are set aside. `note` is that
 * of the checkpoint, or NULL. */
KgsStatus kgs_films_open(KgsFilm *films, int count, KgsFolder *folder, const KgsGrid *grid,
                         int64_t step, const char *note);

/* Collective. Adds a frame of the fields. */
KgsStatus kgs_film_add(KgsFilm *film, KgsFolder *folder, const KgsSpace *space,
                       const KgsSnapshotLabel *label);
