/* The key=value words of a list's entry. Keys ignore case. Spaces may stand around = and within a
 * value, and a comma between words.
 *
 *     KgsKey keys[] = {{"every", .positive = &view.every}, {"at", .vector = view.at}};
 *     KGS_TRY(kgs_read_keys(&entry, keys, KGS_COUNT(keys))); */
#pragma once

#include "formulas/entries.h"

/* One of the pointers is set. It says how the value is read, and where it goes. */
typedef struct {
  const char *name;
  double *number, *positive;
  double *vector;             /* three, with 0 for the unused axes */
  int64_t *count;             /* a whole number from 1 */
  int *choice;                /* the index of one of `choices` */
  unsigned *set;              /* a bit for each of them that is named, parted by commas */
  const char *const *choices; /* ends with NULL */
  bool given;                 /* set by kgs_read_keys, which leaves other keys' values alone */
} KgsKey;

/* Refuses a key that is unknown or stands twice. */
KgsStatus kgs_read_keys(const KgsListEntry *entry, KgsKey *keys, int count);

/* For lists whose keys are not known beforehand. Start from {0}. */
typedef struct {
  KgsLabel key;
  char value[KGS_LONGEST_EXPRESSION + 1];
  size_t end; /* in the entry's text */
} KgsPair;

/* Reads the next word. There is one while entry->text[pair->end] is not NUL. */
KgsStatus kgs_next_pair(const KgsListEntry *entry, KgsPair *pair);
