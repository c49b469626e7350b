#include "formulas/constants.h"

#include "formulas/keys.h"
#include "formulas/vocabulary.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const KgsConstant *kgs_constant(const KgsConstants *constants, const char *name) {
  for (int i = 0; constants && i < constants->count; i++)
    if (strcasecmp(name, constants->of[i].name) == 0) return &constants->of[i];
  return NULL;
}

static void add(KgsConstants *constants, const char *name, double value) {
  KgsConstant *added = &constants->of[constants->count++];
  *added = (KgsConstant){.value = value};
  for (int i = 0; name[i]; i++) added->name[i] = (char)tolower((unsigned char)name[i]);
}

KgsConstants kgs_constants_with_c(const KgsConstants *constants, double c) {
  KgsConstants all = constants ? *constants : (KgsConstants){0};
  if (!kgs_constant(&all, "c")) add(&all, "c", c);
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

static KgsStatus define(const KgsListEntry *entry, KgsConstants *constants) {
  if (*entry->name || !*entry->text) return kgs_refuse_entry(entry, NULL, "write NAME=VALUE");
  for (KgsPair pair = {0}; entry->text[pair.end];) {
    double value;
    KGS_TRY(kgs_next_pair(entry, &pair));
    if (check_name(constants, pair.key.text) != KGS_OK ||
        kgs_evaluate_constant(pair.value, constants, &value) != KGS_OK)
      return kgs_refuse_entry(entry, pair.key.text, "%s", kgs_error_message());
    add(constants, pair.key.text, value);
  }
  return KGS_OK;
}

KgsStatus kgs_define(const char *text, KgsConstants *constants) {
  *constants = (KgsConstants){0};
  KgsEntries list = {.option = "-define", .text = text};
  KGS_TRY(kgs_check_entries(&list));
  for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);) KGS_TRY(define(&entry, constants));
  return KGS_OK;
}
