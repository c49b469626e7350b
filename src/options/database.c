#include "options/database.h"

#include "base/files.h"
#include "options/pairing.h"
#include "options/value_text.h"

enum { MOST_FILES = 32 };

KgsOptionDatabase kgs_database(MPI_Comm comm) {
  KgsOptionDatabase options = {.comm = comm};
  PetscCallAbort(comm, PetscOptionsCreate(&options.database));
  return options;
}

void kgs_database_clear(KgsOptionDatabase *options) {
  for (int o = 0; o < kgs_option_count; o++) free(options->place[o]);
  PetscCallAbort(options->comm, PetscOptionsDestroy(&options->database));
}

const char *kgs_given(const KgsOptionDatabase *options, const char *name) {
  const char *text = NULL;
  PetscBool set = PETSC_FALSE;
  PetscCallAbort(options->comm, PetscOptionsFindPair(options->database, NULL, name, &text, &set));
  return !set ? NULL : text ? text : "";
}

const char *kgs_place_of(const KgsOptionDatabase *options, const KgsOption *option) {
  const char *place = options->place[option - kgs_options];
  return place ? place : "";
}

static void store(KgsOptionDatabase *options, const char *name, const char *text) {
  PetscCallAbort(options->comm, PetscOptionsSetValue(options->database, name, text));
}

/* Unlike other options, -define adds up: each constant comes from the highest layer that has it. */
static void store_definitions(KgsOptionDatabase *options, const char *lower, const char *higher) {
  char *merged = kgs_merge_definitions(lower, higher);
  store(options, "-define", merged);
  free(merged);
}

void kgs_give_default(KgsOptionDatabase *options, const char *name, const char *text) {
  const char *const *rivals = kgs_option(name)->rivals;
  for (int r = 0; r < KGS_MOST_RIVALS && rivals[r]; r++)
    if (kgs_given(options, rivals[r])) return;
  if (!kgs_given(options, name))
    store(options, name, text);
  else if (strcmp(name, "-define") == 0)
    store_definitions(options, text, kgs_given(options, name));
}

void kgs_give_default_from(KgsOptionDatabase *options, const char *file, const char *name,
                           const char *text) {
  char **place = &options->place[kgs_option(name) - kgs_options];
  if (!*place && !kgs_given(options, name)) *place = kgs_format("from -init_file %s: ", file);
  kgs_give_default(options, name, text);
}

void kgs_give_all(KgsOptionDatabase *options, const KgsOptionDatabase *from) {
  KGS_EACH_OPTION (o)
    if (o->role <= KGS_TUNING && kgs_given(from, o->name))
      kgs_give_default(options, o->name, kgs_given(from, o->name));
}

/* So that any -scheme can be tried on a file that has a tolerance. */
static void spare_scheme(KgsOptionDatabase *options, const char *name, int source) {
  const KgsOption *tolerance = kgs_option("-tolerance");
  const KgsScheme *scheme = kgs_scheme(name);
  if (!scheme || scheme->traits & KGS_FILTERS || !kgs_given(options, "-tolerance") ||
      options->source[tolerance - kgs_options] == source)
    return;
  const char *place = kgs_place_of(options, tolerance);
  kgs_warn(options->comm, "-scheme %s takes steps of -dt, so the -tolerance of %.*s is dropped",
           scheme->name, (int)strlen(place) - 2, place);
  PetscCallAbort(options->comm, PetscOptionsClearValue(options->database, "-tolerance"));
}

/* A choice replaces a rival from an earlier source, and clashes with one from its own. */
static KgsStatus choose(KgsOptionDatabase *options, const KgsOption *option, const char *text,
                        const char *place, int source) {
  for (int r = 0; r < KGS_MOST_RIVALS && option->rivals[r]; r++) {
    const char *rival = option->rivals[r];
    if (!kgs_given(options, rival)) continue;
    if (options->source[kgs_option(rival) - kgs_options] == source)
      return KGS_REFUSE("%s%s and %s cannot both be given; drop one", place, rival, option->name);
    PetscCallAbort(options->comm, PetscOptionsClearValue(options->database, rival));
  }
  if (option == kgs_option("-scheme")) spare_scheme(options, text, source);
  if (option == kgs_option("-define"))
    store_definitions(options, kgs_given(options, "-define"), text);
  else
    store(options, option->name, text);
  ptrdiff_t o = option - kgs_options;
  free(options->place[o]);
  options->place[o] = kgs_format("%s", place);
  options->source[o] = source;
  return KGS_OK;
}

// NOLINTBEGIN(misc-no-recursion): files name files, up to MOST_FILES

static KgsStatus include(KgsOptionDatabase *options, const KgsOption *option, const char *text,
                         const char *place) {
  if (options->sources > MOST_FILES)
    return KGS_REFUSE("%smore than %d options files; does one name itself?", place, MOST_FILES);
  KgsParsedOptions parsed = {0};
  KgsStatus status = kgs_parse_value(option, text, &parsed);
  if (status == KGS_OK) status = kgs_take_file(options, parsed.options_file);
  kgs_parsed_clear(&parsed);
  return status;
}

static KgsStatus take_pair(KgsOptionDatabase *options, const char *name, const KgsTokens *tokens,
                           int *next, bool files, int source) {
  int line = tokens->at[*next].line;
  char *place = name ? kgs_format("%s, line %d: ", name, line) : kgs_format("%s", "");
  const KgsOption *option;
  KgsText text = {0};
  KgsStatus status = kgs_read_pair(tokens, next, &option, &text);
  if (status != KGS_OK)
    kgs_set_message("%s%s", place, kgs_error_message());
  else if (files == (option == kgs_option("-options_file")))
    status = files ? include(options, option, text.data, place)
                   : choose(options, option, text.data, place, source);
  free(text.data);
  free(place);
  return status;
}

/* The files come first, wherever they stand, so that the other words win over them. */
static KgsStatus take_words(KgsOptionDatabase *options, const char *name, const KgsTokens *tokens) {
  int source = ++options->sources;
  for (int pass = 0; pass < 2; pass++)
    for (int next = 0; next < tokens->count;)
      KGS_TRY(take_pair(options, name, tokens, &next, pass == 0, source));
  return KGS_OK;
}

KgsStatus kgs_take_text(KgsOptionDatabase *options, const char *name, const char *text) {
  KgsTokens tokens = {0};
  KgsStatus status = kgs_tokenize(text, &tokens) == KGS_OK
                         ? take_words(options, name, &tokens)
                         : KGS_REFUSE("%s, %s", name, kgs_error_message());
  if (status == KGS_OK && tokens.count == 0) kgs_warn(options->comm, "%s holds no options", name);
  kgs_tokens_clear(&tokens);
  return status;
}

static KgsStatus read_text(const char *path, KgsText *text) {
  kgs_refresh_path(path);
  if (kgs_read_file(path, KGS_LARGEST_OPTIONS_FILE, text) != KGS_OK)
    return KGS_REFUSE("-options_file: %s", kgs_error_message());
  if (kgs_decode(text) != KGS_OK)
    return KGS_REFUSE("-options_file %s: %s", path, kgs_error_message());
  return KGS_OK;
}

KgsStatus kgs_take_file(KgsOptionDatabase *options, const char *path) {
  KgsText text = {0};
  KgsStatus status = KGS_ON_ROOT(options->comm, read_text(path, &text));
  if (status == KGS_OK) {
    kgs_share_string(options->comm, &text.data);
    status = kgs_take_text(options, path, text.data);
  }
  free(text.data);
  return status;
}

// NOLINTEND(misc-no-recursion)

KgsStatus kgs_take_arguments(KgsOptionDatabase *options, int count, char *const *arguments) {
  KgsTokens tokens = {0};
  for (int a = 0; a < count; a++) kgs_tokens_add(&tokens, arguments[a], false, 0);
  KgsStatus status = take_words(options, NULL, &tokens);
  kgs_tokens_clear(&tokens);
  return status;
}

KgsStatus kgs_parse_from_role(const KgsOptionDatabase *options, KgsRole first,
                              KgsParsedOptions *parsed) {
  KGS_EACH_OPTION (o) {
    const char *text = kgs_given(options, o->name);
    if (text && o->role >= first && kgs_parse_value(o, text, parsed) != KGS_OK)
      return KGS_REFUSE("%s%s: %s", kgs_place_of(options, o), o->name, kgs_error_message());
  }
  return KGS_OK;
}

KgsStatus kgs_parse_given(const KgsOptionDatabase *options, KgsParsedOptions *parsed) {
  if (kgs_define(kgs_given(options, "-define"), &parsed->settings.constants) != KGS_OK)
    return KGS_REFUSE("%s%s", kgs_place_of(options, kgs_option("-define")), kgs_error_message());
  return kgs_parse_from_role(options, KGS_SYSTEM, parsed);
}
