/* How far a run's output had got at a checkpoint, which is where a resume brings it back to.
 *
 * A checkpoint holds this as a note: a text to which each output adds lines of its own.
 * docs/files.md lists them. Local. */
#pragma once

#include "base/text.h"

#include <string.h>

/* When a row or a frame was taken. `step` counts the whole steps so far, so the instants inside a
 * step share it with that step's start. */
typedef struct {
  int64_t step;
  double t;
} KgsInstant;

static inline bool kgs_is_after(KgsInstant a, KgsInstant b) {
  return a.step > b.step || (a.step == b.step && a.t > b.t);
}

typedef struct {
  KgsInstant end;   /* what was taken after it is dropped */
  const char *note; /* NULL without a checkpoint */
} KgsRewind;

/* The key of the line that gives end.t. Notes of kgs 0.2.0 lack it. */
#define KGS_UNTIL "until"

/* The rest of the first line of a note that starts with the word `key`, or NULL. */
static inline const char *kgs_noted(const char *note, const char *key) {
  for (const char *end; note && (end = strchr(note, '\n')); note = end + 1)
    if (kgs_starts_with(note, key) && note[strlen(key)] == ' ') return note + strlen(key) + 1;
  return NULL;
}
