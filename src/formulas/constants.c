#include "formulas/constants.h"

#include "formulas/keys.h"
#include "formulas/spelling.h"
#include "formulas/vocabulary.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const KgsConstant *kgs_constant(const KgsConstants *constants, const char *name) {
  for (int i = 0; constants && i < constants->count; i++)
    if (strcasecmp(name, constants->of[i].name) == 0) return &constants->of[i];
  return NULL;
}

/* The caller has checked that it is new, and fits. */
static void add_constant(KgsConstants *constants, const char *name, double value) {
  KgsConstant *added = &constants->of[constants->count++];
  *added = (KgsConstant){.value = value};
  for (int i = 0; name[i]; i++) added->name[i] = (char)tolower((unsigned char)name[i]);
}

KgsConstants kgs_constants_with_c(const KgsConstants *constants, double c) {
  KgsConstants all = constants ? *constants : (KgsConstants){0};
  if (!kgs_constant(&all, "c")) add_constant(&all, "c", c);
  return all;
}

static KgsStatus check_name(const KgsConstants *constants, const char *name) {
  if (!isalpha((unsigned char)*name) || strlen(name) > KGS_LONGEST_CONSTANT)
    return KGS_REFUSE("a name starts with a letter, and has at most %d letters, digits and _",
                      KGS_LONGEST_CONSTANT);
  if (kgs_is_reserved(name))
    return KGS_REFUSE("formulas have this name already, in any case; choose another");
  if (kgs_constant(constants, name)) return KGS_REFUSE("defined twice, for names ignore case");
  if (constants->count == KGS_MOST_CONSTANTS)
    return KGS_REFUSE("more than the limit of %d constants", KGS_MOST_CONSTANTS);
  return KGS_OK;
}

typedef KgsStatus Action(const KgsPair *definition, void *target);

static KgsStatus for_each(const char *text, Action *action, void *target) {
  KgsEntries list = {.option = "-define", .text = text};
  KGS_TRY(kgs_check_entries(&list));
  for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);) {
    if (*entry.name) return kgs_refuse_entry(&entry, NULL, "write NAME=VALUE");
    for (KgsPair pair = {0}; entry.text[pair.end];) {
      KGS_TRY(kgs_next_pair(&entry, &pair));
      if (action(&pair, target) != KGS_OK)
        return kgs_refuse_entry(&entry, pair.key.text, "%s", kgs_error_message());
    }
  }
  return KGS_OK;
}

static KgsStatus define(const KgsPair *definition, void *constants) {
  double value;
  KGS_TRY(check_name(constants, definition->key.text));
  KGS_TRY(kgs_evaluate_constant(definition->value, constants, &value));
  add_constant(constants, definition->key.text, value);
  return KGS_OK;
}

KgsStatus kgs_define(const char *text, KgsConstants *constants) {
  *constants = (KgsConstants){0};
  return for_each(text, define, constants);
}

typedef struct {
  size_t count, replaceable;
  KgsLabel names[KGS_MOST_CONSTANTS + 1]; /* "" once replaced, so that a second time is refused */
  char *texts[KGS_MOST_CONSTANTS + 1];
} Merger;

static KgsStatus merge(const KgsPair *definition, void *target) {
  Merger *merger = target;
  size_t at = 0;
  while (at < merger->replaceable && strcasecmp(merger->names[at].text, definition->key.text) != 0)
    at++;
  if (at == merger->replaceable) {
    if (merger->count > KGS_MOST_CONSTANTS) return KGS_OK; // too many already
    at = merger->count++;
  }
  merger->names[at] = at < merger->replaceable ? (KgsLabel){""} : definition->key;
  free(merger->texts[at]);
  merger->texts[at] = kgs_format("%s=%s", definition->key.text, definition->value);
  return KGS_OK;
}

char *kgs_merge_definitions(const char *lower, const char *higher) {
  Merger merger = {0};
  const char *malformed = for_each(lower, merge, &merger) == KGS_OK ? NULL : lower;
  merger.replaceable = merger.count;
  if (for_each(higher, merge, &merger) != KGS_OK) malformed = higher;
  KgsText text = {0};
  kgs_append(&text, "%s", malformed ? malformed : merger.count ? "" : ";");
  for (size_t d = 0; d < merger.count; d++) {
    if (!malformed) kgs_append(&text, "%s%s", d ? "; " : "", merger.texts[d]);
    free(merger.texts[d]);
  }
  return text.data;
}

bool kgs_mentions(const char *text, const char *name) {
  size_t length = strlen(name);
  for (const char *at = text; *at; at++)
    if ((at == text || !kgs_in_name(at[-1])) && strncasecmp(at, name, length) == 0 &&
        !kgs_in_name(at[length]))
      return true;
  return false;
}
