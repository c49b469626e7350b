#include "formulas/keys.h"

#include "formulas/spelling.h"
#include "formulas/vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The first = after `text` that is no part of a comparison, or the end. */
static const char *next_equals(const char *text) {
  for (; *text && (*text != '=' || text[1] == '='); text++)
    if (strchr("<>!=", *text) && text[1] == '=') text++;
  return text;
}

static const char *back_over(const char *start, const char *at, const char *characters) {
  while (at > start && strchr(characters, at[-1])) at--;
  return at;
}

/* Where the key before that = starts. */
static const char *key_before(const char *start, const char *equals) {
  const char *at = back_over(start, equals, " ");
  while (at > start && kgs_in_name(at[-1])) at--;
  return at;
}

KgsStatus kgs_next_pair(const KgsListEntry *entry, KgsPair *pair) {
  const char *start = entry->text + pair->end, *equals = next_equals(start);
  if (!*equals || equals == start || key_before(start, equals) != start)
    return kgs_refuse_entry(entry, NULL,
                            "'%s' does not start with KEY=VALUE, where a key is letters, digits "
                            "and _; a name for the entry ends with a colon",
                            kgs_show_excerpt(start).text);
  pair->key = kgs_label("%.*s", (int)(back_over(start, equals, " ") - start), start);
  const char *value = equals + 1 + strspn(equals + 1, " "), *end = next_equals(value);
  if (*end) end = key_before(value, end);
  pair->end = (size_t)(end - entry->text);
  snprintf(pair->value, sizeof pair->value, "%.*s", (int)(back_over(value, end, " ,") - value),
           value);
  return *pair->value ? KGS_OK : kgs_refuse_entry(entry, pair->key.text, "the value is missing");
}

static KgsStatus parse_choice(const char *const *choices, const char *text, int length,
                              int *index) {
  KgsLabel word = kgs_label("%.*s", length, text), all = {""};
  for (*index = 0; choices[*index]; ++*index) {
    if (strcasecmp(word.text, choices[*index]) == 0) return KGS_OK;
    all = kgs_label("%s%s%s", all.text, *index ? ", " : "", choices[*index]);
  }
  return KGS_REFUSE("there is no '%s'; choose from %s", kgs_show_excerpt(word.text).text, all.text);
}

static KgsStatus parse_set(const char *const *choices, const char *text, unsigned *set) {
  for (*set = 0; *text; text += strspn(text, ", ")) {
    int length = (int)strcspn(text, ", "), index;
    KGS_TRY(parse_choice(choices, text, length, &index));
    *set |= 1U << index;
    text += length;
  }
  return KGS_OK;
}

static KgsStatus parse_value(const KgsEntries *list, const KgsKey *key, const char *text) {
  if (key->vector) return kgs_parse_vector(text, list->dim, list->constants, key->vector);
  if (key->choice) return parse_choice(key->choices, text, (int)strlen(text), key->choice);
  if (key->set) return parse_set(key->choices, text, key->set);
  double x;
  KGS_TRY(kgs_evaluate_constant(text, list->constants, &x));
  if (!key->number && x <= 0) return KGS_REFUSE("must be positive, not %g", x);
  if (key->count) {
    KGS_TRY(kgs_make_whole(&x));
    *key->count = (int64_t)x;
  } else {
    *(key->number ? key->number : key->positive) = x;
  }
  return KGS_OK;
}

static KgsStatus take(const KgsEntries *list, const KgsPair *pair, KgsKey *keys, int count) {
  KgsLabel all = {""};
  for (KgsKey *key = keys; key < keys + count; key++) {
    all = kgs_label("%s%s%s", all.text, key > keys ? ", " : "", key->name);
    if (strcasecmp(pair->key.text, key->name) != 0) continue;
    if (key->given) return KGS_REFUSE("given twice; entries are parted by a semicolon");
    key->given = true;
    return parse_value(list, key, pair->value);
  }
  return KGS_REFUSE("unknown key; choose from %s", all.text);
}

KgsStatus kgs_read_keys(const KgsListEntry *entry, KgsKey *keys, int count) {
  for (int k = 0; k < count; k++) keys[k].given = false;
  for (KgsPair pair = {0}; entry->text[pair.end];) {
    KGS_TRY(kgs_next_pair(entry, &pair));
    if (take(entry->list, &pair, keys, count) != KGS_OK)
      return kgs_refuse_entry(entry, pair.key.text, "%s", kgs_error_message());
  }
  return KGS_OK;
}
