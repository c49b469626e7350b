#include "cli/choices.h"

#include "base/files.h"
#include "cli/decode.h"
#include "cli/phrases.h"
#include "cli/values.h"

enum { MOST_FILES = 32 };

KgsChoices kgs_choices(MPI_Comm comm) {
  KgsChoices choices = {.comm = comm};
  PetscCallAbort(comm, PetscOptionsCreate(&choices.database));
  return choices;
}

void kgs_choices_clear(KgsChoices *choices) {
  for (int o = 0; o < KGS_OPTIONS; o++) free(choices->place[o]);
  PetscCallAbort(choices->comm, PetscOptionsDestroy(&choices->database));
}

const char *kgs_chosen(const KgsChoices *choices, const char *name) {
  const char *text = NULL;
  PetscBool set = PETSC_FALSE;
  PetscCallAbort(choices->comm, PetscOptionsFindPair(choices->database, NULL, name, &text, &set));
  return !set ? NULL : text ? text : "";
}

const char *kgs_place_of(const KgsChoices *choices, const KgsOption *option) {
  const char *place = choices->place[option - kgs_options];
  return place ? place : "";
}

static void store(KgsChoices *choices, const char *name, const char *text) {
  PetscCallAbort(choices->comm, PetscOptionsSetValue(choices->database, name, text));
}

void kgs_choose_default(KgsChoices *choices, const char *name, const char *text) {
  const char *const *rivals = kgs_option(name)->rivals;
  for (int r = 0; r < 2 && rivals[r]; r++)
    if (kgs_chosen(choices, rivals[r])) return;
  if (!kgs_chosen(choices, name)) store(choices, name, text);
}

/* A choice replaces a rival from an earlier source, and clashes with one from its own. */
static KgsStatus choose(KgsChoices *choices, const KgsOption *option, const char *text,
                        const char *place, int source) {
  for (int r = 0; r < 2 && option->rivals[r]; r++) {
    const char *rival = option->rivals[r];
    if (!kgs_chosen(choices, rival)) continue;
    if (choices->source[kgs_option(rival) - kgs_options] == source)
      return KGS_REFUSE("%s%s and %s cannot both be given; drop one", place, rival, option->name);
    PetscCallAbort(choices->comm, PetscOptionsClearValue(choices->database, rival));
  }
  store(choices, option->name, text);
  ptrdiff_t o = option - kgs_options;
  free(choices->place[o]);
  choices->place[o] = kgs_format("%s", place);
  choices->source[o] = source;
  return KGS_OK;
}

// NOLINTBEGIN(misc-no-recursion): files name files, up to MOST_FILES

static KgsStatus include(KgsChoices *choices, const KgsOption *option, const char *text,
                         const char *place) {
  if (choices->sources > MOST_FILES)
    return KGS_REFUSE("%smore than %d options files; does one name itself?", place, MOST_FILES);
  KgsValues values = {0};
  KgsStatus status = kgs_parse_value(option, text, &values);
  if (status == KGS_OK) status = kgs_choose_from_file(choices, values.options_file);
  kgs_values_clear(&values);
  return status;
}

static KgsStatus take_phrase(KgsChoices *choices, const char *name, const KgsWords *words,
                             int *next, bool files, int source) {
  int line = words->at[*next].line;
  char *place = name ? kgs_format("%s, line %d: ", name, line) : kgs_format("%s", "");
  const KgsOption *option;
  KgsText text = {0};
  KgsStatus status = kgs_read_phrase(words, next, &option, &text);
  if (status != KGS_OK)
    kgs_set_message("%s%s", place, kgs_error_message());
  else if (files == (option == kgs_option("-options_file")))
    status = files ? include(choices, option, text.data, place)
                   : choose(choices, option, text.data, place, source);
  free(text.data);
  free(place);
  return status;
}

/* The files come first, wherever they stand, so that the other words win over them. */
static KgsStatus take_words(KgsChoices *choices, const char *name, const KgsWords *words) {
  int source = ++choices->sources;
  for (int pass = 0; pass < 2; pass++)
    for (int next = 0; next < words->count;)
      KGS_TRY(take_phrase(choices, name, words, &next, pass == 0, source));
  return KGS_OK;
}

KgsStatus kgs_choose_from_text(KgsChoices *choices, const char *name, const char *text) {
  KgsWords words = {0};
  KgsStatus status = kgs_split_words(text, &words) == KGS_OK
                         ? take_words(choices, name, &words)
                         : KGS_REFUSE("%s, %s", name, kgs_error_message());
  if (status == KGS_OK && words.count == 0) kgs_warn(choices->comm, "%s holds no options", name);
  kgs_words_clear(&words);
  return status;
}

static KgsStatus read_text(const char *path, KgsText *text) {
  if (kgs_read_file(path, KGS_LARGEST_OPTIONS_FILE, text) != KGS_OK)
    return KGS_REFUSE("-options_file: %s", kgs_error_message());
  if (kgs_decode(text) != KGS_OK)
    return KGS_REFUSE("-options_file %s: %s", path, kgs_error_message());
  return KGS_OK;
}

KgsStatus kgs_choose_from_file(KgsChoices *choices, const char *path) {
  KgsText text = {0};
  KgsStatus status = KGS_ON_ROOT(choices->comm, read_text(path, &text));
  if (status == KGS_OK) {
    kgs_share_string(choices->comm, &text.data);
    status = kgs_choose_from_text(choices, path, text.data);
  }
  free(text.data);
  return status;
}

// NOLINTEND(misc-no-recursion)

KgsStatus kgs_choose_from_arguments(KgsChoices *choices, int count, char *const *arguments) {
  KgsWords words = {0};
  for (int a = 0; a < count; a++) kgs_words_add(&words, arguments[a], false, 0);
  KgsStatus status = take_words(choices, NULL, &words);
  kgs_words_clear(&words);
  return status;
}

KgsStatus kgs_parse_choices(const KgsChoices *choices, KgsValues *values) {
  for (const KgsOption *o = kgs_options; o < kgs_options + KGS_OPTIONS; o++) {
    const char *text = kgs_chosen(choices, o->name);
    if (text && kgs_parse_value(o, text, values) != KGS_OK)
      return KGS_REFUSE("%s%s: %s", kgs_place_of(choices, o), o->name, kgs_error_message());
  }
  return KGS_OK;
}
