#include "options/pairing.h"

#include <ctype.h>
#include <string.h>

/* What follows the one or two dashes of a word that looks like an option, or NULL. */
static const char *after_dashes(const KgsToken *word) {
  const char *name = word->text + kgs_dash_length(word->text);
  if (word->quoted || name == word->text) return NULL;
  name += kgs_dash_length(name);
  return isalpha((unsigned char)*name) ? name : NULL;
}

static KgsLabel tidy_name(const char *name) {
  KgsLabel tidy = kgs_label("-%.*s", (int)kgs_min((int64_t)strcspn(name, "="), 100), name);
  for (char *c = tidy.text + 1; *c; c++)
    if (*c == '-') *c = '_';
  return tidy;
}

static const KgsOption *named_option(const KgsToken *word) {
  const char *name = after_dashes(word);
  return name ? kgs_option(tidy_name(name).text) : NULL;
}

/* Edits that turn `typed` into `name`, where swapping two neighbours is one. Letters left off the
 * end count a quarter, so that an abbreviation finds its option. */
static double distance(const char *typed, const char *name) {
  enum { LONGEST = 32 };
  int m = (int)strnlen(typed, LONGEST), n = (int)strnlen(name, LONGEST);
  double d[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= m; i++) {
    for (int j = 0; j <= n; j++) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      d[i][j] = fmin(d[i - 1][j] + 1, d[i][j - 1] + (i == m && m > 3 ? 0.25 : 1));
      d[i][j] =
          fmin(d[i][j], d[i - 1][j - 1] + (tolower((unsigned char)typed[i - 1]) != name[j - 1]));
      if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
        d[i][j] = fmin(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[m][n];
}

/* The option that `name` may be a slip for, or NULL if none is near. */
static const KgsOption *nearest_option(const char *name) {
  const KgsOption *nearest = kgs_options;
  KGS_EACH_OPTION (o)
    if (distance(name, o->name) < distance(name, nearest->name)) nearest = o;
  return distance(name, nearest->name) <= fmax(1, (double)strlen(name) / 3) ? nearest : NULL;
}

static KgsStatus refuse_word(const KgsTokens *tokens, int at) {
  const KgsToken *word = &tokens->at[at];
  KgsLabel shown = kgs_show_excerpt(word->text);
  if (after_dashes(word)) {
    const KgsOption *near = nearest_option(tidy_name(after_dashes(word)).text);
    return near ? KGS_REFUSE("unknown option %s; did you mean %s?", shown.text, near->name)
                : KGS_REFUSE("unknown option %s; kgs -help lists them all", shown.text);
  }
  if (kgs_option(tidy_name(word->text).text))
    return KGS_REFUSE("stray word '%s'; did you mean %s, with a dash?", shown.text,
                      tidy_name(word->text).text);
  if (at > 0 && word[-1].line == word->line)
    return KGS_REFUSE("stray word '%s' after '%s'; put commas in a list, and quotes around a value "
                      "with spaces",
                      shown.text, kgs_show_excerpt(word[-1].text).text);
  return KGS_REFUSE("stray word '%s'; an option starts with a dash, %s", shown.text,
                    word->line ? "has its value on its line, and a comment starts with #"
                               : "and a file of options needs -options_file");
}

static bool is_arithmetic(const KgsOption *o) {
  return o->kind != KGS_FLAG && o->kind != KGS_CHOICE && o->kind != KGS_PATH;
}

static bool needs_value(const KgsOption *o) { return o->argument[0] != '['; }

/* A formula may start with a minus, as long as it is not the name of an option. */
static bool can_be_value(const KgsOption *o, const KgsToken *word) {
  return !after_dashes(word) || (needs_value(o) && is_arithmetic(o) && !named_option(word));
}

/* Whether an unquoted value goes on after a space. It does at an operator, but not at a minus that
 * could start a word of its own: -origin -1 -2 is not −3. */
static bool goes_on(const KgsOption *o, const KgsText *value, const KgsToken *word) {
  if (!is_arithmetic(o) || value->length == 0 || named_option(word)) return false;
  const char *text = word->text, *end = value->data + value->length - 1;
  bool is_list = o->kind == KGS_NUMBERS || o->kind == KGS_INTEGERS;
  if (strchr(",(+-*/^<>=?:&|", *end) || (is_list && *end == 'x')) return true;
  if (kgs_dash_length(text)) return text[kgs_dash_length(text)] == '\0';
  if (*text == '+') return !is_list || text[1] == '\0';
  if (o->kind == KGS_DURATION) return isalpha((unsigned char)*text);
  return *text && (strchr(",()*/^<>=!?:&|", *text) || (is_list && *text == 'x'));
}

KgsStatus kgs_read_pair(const KgsTokens *tokens, int *next, const KgsOption **option,
                        KgsText *value) {
  const KgsToken *first = &tokens->at[*next], *word = first + 1, *end = tokens->at + tokens->count;
  const KgsOption *o = *option = named_option(first);
  if (!o) return refuse_word(tokens, *next);
#define MORE (word < end && word->line == first->line)
  const char *equals = strchr(first->text, '=');
  if (!equals && MORE && !word->quoted && word->text[0] == '=') equals = (word++)->text;
  kgs_append(value, "%s", equals ? equals + 1 : "");
  if (value->length == 0 && MORE && can_be_value(o, word)) kgs_append(value, "%s", (word++)->text);
  while (MORE && goes_on(o, value, word)) kgs_append(value, " %s", (word++)->text);
#undef MORE
  *next = (int)(word - tokens->at);
  if (value->length == 0 && needs_value(o))
    return KGS_REFUSE("%s needs a value: %s %s%s", o->name, o->name, o->argument,
                      o->kind == KGS_FORMULA ? " (for minus c, write -1*c)" : "");
  if (value->length == 0 && (equals || word > first + 1))
    return KGS_REFUSE("%s has an empty value; drop it", o->name);
  return KGS_OK;
}
