#include "formulas/entries.h"

#include "base/memory.h"
#include "formulas/vectors.h"

#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

KgsLabel kgs_show_entry(const KgsListEntry *entry) {
  KgsLabel label = kgs_label("%s, entry %d", entry->list->option, entry->index + 1);
  return *entry->name ? kgs_label("%s (%s)", label.text, kgs_show_excerpt(entry->name).text)
                      : label;
}

KgsStatus kgs_refuse_entry(const KgsListEntry *entry, const char *key, const char *format, ...) {
  char reason[1000];
  va_list args;
  va_start(args, format);
  vsnprintf(reason, sizeof reason, format, args);
  va_end(args);
  return KGS_REFUSE("%s%s%s: %s", kgs_show_entry(entry).text, key ? ", " : "",
                    key ? kgs_show_excerpt(key).text : "", reason);
}

/* Copies the text up to `end`, trimmed and with plain spaces. False if it does not fit. */
static bool tidy(const char *from, const char *end, char *to, size_t longest) {
  size_t length = 0;
  for (size_t blank; from < end; from += blank ? blank : 1) {
    blank = kgs_blank_length(from);
    if (length == longest && !blank) return false;
    if (!blank || (length > 0 && length < longest)) to[length++] = (char)(blank ? ' ' : *from);
    to[length] = '\0';
  }
  while (length > 0 && to[length - 1] == ' ') length--;
  to[length] = '\0';
  return true;
}

static bool is_printable(const char *name) {
  for (size_t length; *name; name += length)
    if (!(length = kgs_utf8_length(name)) || *name == '\x7f') return false;
  return true;
}

/* A colon after `?` or `=` belongs to an expression. */
static KgsStatus split(const char *start, const char *end, KgsListEntry *entry) {
  const char *colon = start + strcspn(start, ":?=;");
  bool named = *colon == ':';
  if (named && !(tidy(start, colon, entry->name, KGS_LONGEST_NAME) && *entry->name &&
                 is_printable(entry->name)))
    return kgs_refuse_entry(entry, NULL, "the name before the colon must be 1 to %d bytes of UTF-8",
                            KGS_LONGEST_NAME);
  if (!tidy(named ? colon + 1 : start, end, entry->text, KGS_LONGEST_EXPRESSION))
    return kgs_refuse_entry(entry, NULL, "longer than the limit of %d characters",
                            KGS_LONGEST_EXPRESSION);
  return KGS_OK;
}

static bool advance(const KgsEntries *list, KgsListEntry *entry, KgsStatus *status) {
  if (!list->text) return false;
  const char *start = list->text + entry->end;
  while (*start == ';' || kgs_blank_length(start))
    start += *start == ';' ? 1 : kgs_blank_length(start);
  if (!*start) return false;
  const char *end = start + strcspn(start, ";");
  *entry =
      (KgsListEntry){list, entry->list ? entry->index + 1 : 0, "", "", (size_t)(end - list->text)};
  *status = split(start, end, entry);
  return *status == KGS_OK;
}

bool kgs_next_entry(const KgsEntries *list, KgsListEntry *entry) {
  KgsStatus status;
  return advance(list, entry, &status);
}

static int compare_names(const void *a, const void *b) { return strcmp(a, b); }

/* `seen` is a search tree of the names so far. */
static KgsStatus check_entry(const KgsListEntry *entry, void **seen) {
  if (entry->index == KGS_MOST_ENTRIES)
    return KGS_REFUSE("%s: more than the limit of %d entries", entry->list->option,
                      KGS_MOST_ENTRIES);
  if (!*entry->name) return KGS_OK;
  if (tfind(entry->name, seen, compare_names))
    return kgs_refuse_entry(entry, NULL, "an earlier entry has this name; choose another");
  if (!tsearch(kgs_format("%s", entry->name), seen, compare_names))
    return KGS_FAIL("out of memory");
  return KGS_OK;
}

KgsStatus kgs_check_entries(KgsEntries *list) {
  KgsStatus status = KGS_OK;
  void *seen = NULL;
  list->count = 0;
  for (KgsListEntry entry = {0}; status == KGS_OK && advance(list, &entry, &status); list->count++)
    status = check_entry(&entry, &seen);
  tdestroy(seen, free);
  return status;
}

KgsStatus kgs_read_vector(const KgsListEntry *entry, double vector[3]) {
  if (kgs_parse_vector(entry->text, entry->list->dim, entry->list->constants, vector) == KGS_OK)
    return KGS_OK;
  return kgs_refuse_entry(entry, NULL, "%s", kgs_error_message());
}

KgsStatus kgs_read_formula(const KgsListEntry *entry, KgsExpression **formula) {
  *formula = NULL;
  if (!*entry->text) return kgs_refuse_entry(entry, NULL, "the formula is missing");
  if (kgs_integrand_create(entry->text, entry->list->dim, entry->list->constants, formula) ==
      KGS_OK)
    return KGS_OK;
  return kgs_refuse_entry(entry, NULL, "%s", kgs_error_message());
}
