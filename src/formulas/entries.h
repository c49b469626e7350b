/* The one parser of lists. A list is entries parted by `;`, each with an optional `name:`.
 *
 *     KgsEntries list = {"-probes", text, dim, &constants};
 *     KGS_TRY(kgs_check_entries(&list));
 *     for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);)
 *       KGS_TRY(kgs_read_vector(&entry, probes[entry.index]));
 *
 * The rest of an entry is a vector, a formula, or the key=value words of keys.h. Nothing here is
 * collective or needs freeing. Every refusal starts with the option and the entry. */
#pragma once

#include "formulas/expression.h"

enum { KGS_MOST_ENTRIES = 10000, KGS_LONGEST_NAME = 100 };

typedef struct {
  const char *option, *text;     /* a NULL text has no entries */
  int dim;                       /* of its vectors and formulas */
  const KgsConstants *constants; /* see kgs_constants_with_c */
  int count;                     /* set by kgs_check_entries; empty entries do not count */
} KgsEntries;

typedef struct {
  const KgsEntries *list;
  int index;                             /* from 0 */
  char name[KGS_LONGEST_NAME + 1];       /* "", or printable UTF-8 without ; : = ? */
  char text[KGS_LONGEST_EXPRESSION + 1]; /* the rest, trimmed, with plain spaces; may be "" */
  size_t end;                            /* in the list's text */
} KgsListEntry;

/* Counts the entries. Refuses one that is too long, and a name that is bad or stands twice. */
KgsStatus kgs_check_entries(KgsEntries *list);

/* Moves on to the next entry of a checked list. False after the last. */
bool kgs_next_entry(const KgsEntries *list, KgsListEntry *entry);

/* "-views, entry 2 (mid)" */
KgsLabel kgs_show_entry(const KgsListEntry *entry);

/* Refuses with "-views, entry 2 (mid), stride: " and the reason. `key` may be NULL, and an
 * argument may be kgs_error_message(). */
KgsStatus kgs_refuse_entry(const KgsListEntry *entry, const char *key, const char *format, ...)
    KGS_PRINTF(3, 4);

/* An entry that is one number for each axis. The unused axes get 0. */
KgsStatus kgs_read_vector(const KgsListEntry *entry, double vector[3]);

/* An entry that is an integrand, which the caller destroys. */
KgsStatus kgs_read_formula(const KgsListEntry *entry, KgsExpression **formula);
