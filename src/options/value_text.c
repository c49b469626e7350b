#include "options/value_text.h"

#include "base/files.h"
#include "base/memory.h"
#include "formulas/vectors.h"
#include "options/tokens.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

static KgsStatus check_bounds(const KgsOption *o, double x) {
  if (o->least == o->most || (x >= o->least && x <= o->most)) return KGS_OK;
  if (o->most == DBL_MAX)
    return KGS_REFUSE("must be %s, not %g", o->least > 0 ? "positive" : "zero or more", x);
  if (o->least == DBL_MIN)
    return KGS_REFUSE("must be above 0 and at most %g, not %.15g", o->most, x);
  return KGS_REFUSE("must be from %s to %s, not %.15g", kgs_show_number(o->least).text,
                    kgs_show_number(o->most).text, x);
}

static KgsStatus check_number(const KgsOption *o, double *x) {
  if (o->kind == KGS_INTEGER || o->kind == KGS_INTEGERS) KGS_TRY(kgs_make_whole(x));
  *x += 0.0; // −0 becomes 0
  return check_bounds(o, *x);
}

/* A constant of -define may have such a name, and then it wins. */
static bool means_infinity(const char *text, const KgsConstants *constants) {
  static const char *const words[] = {"inf", "infinity", "infty", "\u221e"};
  KgsLabel word = kgs_label("%s", text + strspn(text, " +"));
  for (size_t end = strlen(word.text); end > 0 && word.text[end - 1] == ' ';)
    word.text[--end] = '\0';
  for (int w = 0; w < KGS_COUNT(words); w++)
    if (strcasecmp(word.text, words[w]) == 0) return !kgs_constant(constants, word.text);
  return false;
}

static KgsStatus parse_number(const KgsOption *o, const char *text, const KgsConstants *constants,
                              double *x) {
  *x = INFINITY;
  if (o->may_be_infinite && means_infinity(text, constants)) return KGS_OK;
  KGS_TRY(kgs_evaluate_constant(text, constants, x));
  return check_number(o, x);
}

static KgsStatus parse_integer(const KgsOption *o, const char *text, const KgsConstants *constants,
                               int64_t *n) {
  double x = -1;
  if (*text) KGS_TRY(parse_number(o, text, constants, &x));
  *n = (int64_t)x;
  return KGS_OK;
}

static KgsStatus parse_list(const KgsOption *o, const char *text, const KgsConstants *constants,
                            KgsList *list) {
  KGS_TRY(kgs_parse_numbers(text, constants, list->of, &list->count));
  for (int i = 0; i < list->count; i++) KGS_TRY(check_number(o, &list->of[i]));
  return KGS_OK;
}

/* [DAYS-]HH:MM:SS */
static bool parse_clock(const char *text, double *seconds) {
  const char *shape = strchr(text, '-') ? "-::" : "::";
  *seconds = 0;
  for (;; shape++, text++) {
    size_t digits = strspn(text, "0123456789");
    double part = strtod(kgs_label("%.*s", (int)kgs_min((int64_t)digits, 9), text).text, NULL);
    bool of_sixty = strlen(shape) < 2;
    text += digits;
    if (digits == 0 || digits > 9 || *text != *shape || (of_sixty && part >= 60)) return false;
    *seconds = *seconds * (of_sixty ? 60 : 24) + part;
    if (!*shape) return true;
  }
}

static const struct {
  const char *name;
  double seconds;
} units[] = {{"d", 86400}, {"h", 3600}, {"m", 60}, {"min", 60}, {"ms", 1e-3}, {"s", 1}};

static KgsStatus parse_duration(const KgsOption *o, const char *text, const KgsConstants *constants,
                                double *seconds) {
  if (parse_clock(text, seconds)) return check_bounds(o, *seconds);
  int digits = (int)strlen(text);
  while (digits > 0 && isalpha((unsigned char)text[digits - 1])) digits--;
  const char *dash = strchr(text, '-');
  bool has_days = dash && dash > text && isdigit((unsigned char)dash[-1]); // 1-12h is no difference
  for (int u = 0; u < KGS_COUNT(units) && !has_days; u++) {
    if (strcasecmp(text + digits, units[u].name) != 0) continue;
    char *number = kgs_format("%.*s", digits, text);
    KgsStatus status = kgs_evaluate_constant(number, constants, seconds);
    free(number);
    *seconds *= units[u].seconds;
    if (status == KGS_OK) return check_bounds(o, *seconds);
  }
  return KGS_REFUSE("'%s' is not a duration; write 0.5s, 30m, 12h, HH:MM:SS or DAYS-HH:MM:SS",
                    kgs_show_excerpt(text).text);
}

static KgsStatus parse_flag(const char *text, bool *flag) {
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  for (int w = 0; w < KGS_COUNT(words); w++) {
    *flag = w % 2;
    if (strcasecmp(*text ? text : "true", words[w]) == 0) return KGS_OK;
  }
  return KGS_REFUSE("takes no value, or true or false, not '%s'", kgs_show_excerpt(text).text);
}

static KgsStatus parse_choice(const KgsOption *o, const char *text, int *index) {
  for (*index = 0; o->choice(*index); ++*index)
    if (strcasecmp(text, o->choice(*index)) == 0) return KGS_OK;
  return KGS_REFUSE("there is no '%s'; choose from %s", kgs_show_excerpt(text).text,
                    kgs_list_choices(o).text);
}

/* No shell has seen a path in an options file, so ~/ is expanded here. */
static KgsStatus parse_text(const KgsOption *o, const char *text, char **copy) {
  enum { LONGEST_PATH = PATH_MAX - 256 }; // leaves room for the names of a run's files
  const char *home = o->kind == KGS_PATH && kgs_starts_with(text, "~/") ? getenv("HOME") : NULL;
  free(*copy);
  *copy = home ? kgs_format("%s%s", home, text + 1) : kgs_format("%s", text);
  if (o->kind == KGS_PATH && strlen(*copy) > LONGEST_PATH)
    return KGS_REFUSE("the path is longer than the limit of %d bytes", LONGEST_PATH);
  return KGS_OK;
}

KgsStatus kgs_parse_value(const KgsOption *o, const char *text, KgsParsedOptions *parsed) {
  void *value = (char *)parsed + o->offset;
  const KgsConstants *constants = &parsed->settings.constants;
  switch (o->kind) {
  case KGS_FLAG:
    return parse_flag(text, value);
  case KGS_NUMBER:
    return parse_number(o, text, constants, value);
  case KGS_INTEGER:
    return parse_integer(o, text, constants, value);
  case KGS_NUMBERS:
  case KGS_INTEGERS:
    return parse_list(o, text, constants, value);
  case KGS_DURATION:
    return parse_duration(o, text, constants, value);
  case KGS_CHOICE:
    return parse_choice(o, text, value);
  default:
    return parse_text(o, text, value);
  }
}

static void append_duration(KgsText *text, double seconds) {
  bool minutes = seconds >= 60 && fmod(seconds, 60) == 0;
  kgs_append(text, "%s%s", kgs_show_number(minutes ? seconds / 60 : seconds).text,
             minutes ? "m" : "s");
}

static KgsLabel show_number(double x, const KgsParsedOptions *parsed) {
  bool name_is_taken = isinf(x) && kgs_constant(&parsed->settings.constants, "inf");
  return name_is_taken ? kgs_label("\u221e") : kgs_show_number(x);
}

void kgs_append_value(KgsText *text, const KgsOption *o, const KgsParsedOptions *parsed) {
  const void *value = (const char *)parsed + o->offset;
  const KgsList *list = value;
  switch (o->kind) {
  case KGS_FLAG:
    kgs_append(text, "%s", *(const bool *)value ? "true" : "false");
    break;
  case KGS_NUMBER:
    kgs_append(text, "%s", show_number(*(const double *)value, parsed).text);
    break;
  case KGS_INTEGER:
    kgs_append(text, "%" PRId64, *(const int64_t *)value);
    break;
  case KGS_NUMBERS:
  case KGS_INTEGERS:
    kgs_append(text, "%s", kgs_show_numbers(list->of, list->count).text);
    break;
  case KGS_DURATION:
    append_duration(text, *(const double *)value);
    break;
  case KGS_CHOICE:
    kgs_append(text, "%s", o->choice(*(const int *)value));
    break;
  default:
    kgs_append_token(text, *(char *const *)value ? *(char *const *)value : "");
  }
}

void kgs_parsed_clear(KgsParsedOptions *parsed) {
  KGS_EACH_OPTION (o)
    if (o->kind == KGS_PATH || o->kind == KGS_FORMULA || o->kind == KGS_ENTRIES)
      free(*(char **)((char *)parsed + o->offset));
  free(parsed->constants_of_potential);
  free(parsed->settings.record);
  free(parsed->settings.state_record);
  free(parsed->settings.run_opts);
  *parsed = (KgsParsedOptions){0};
}
