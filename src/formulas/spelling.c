#include "formulas/spelling.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

bool kgs_in_name(char byte) { return isalnum((unsigned char)byte) || byte == '_'; }

static bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

KgsStatus kgs_refuse_at(const char *typed, int at, const char *reason) {
  int start = at > 40 ? at - 40 : 0, indent = 0, column = 1;
  while (start > 0 && continues_character(typed[start])) start--;
  for (int i = 0; i < at; i++) {
    column += !continues_character(typed[i]);
    indent += i >= start && !continues_character(typed[i]);
  }
  return KGS_REFUSE("%s, at character %d:\n    %s\n    %*s^", reason, column,
                    kgs_show_excerpt(typed + start).text, indent, "");
}

/* No replacement is longer than what it replaces. & and | are those of vocabulary.c. */
static const struct {
  const char *typed, *meant;
} respellings[] = {{"**", "^"},     {".^", "^"},      {"\u00d7", "*"},
                   {"\u00b7", "*"}, {"\u03c0", "pi"}, {"\u00b2", "^2"},
                   {"\u00a0", " "}, {"&&", "&"},      {"||", "|"}};

static void put(KgsSpelling *s, char byte, int at) {
  if (byte == '(') // muParser wants a function's bracket right after its name
    while (s->length > 0 && s->text[s->length - 1] == ' ') s->length--;
  s->origin[s->length] = at;
  s->text[s->length++] = byte;
}

/* Appends what the text at byte `at` means, and returns how many bytes that took, or 0. */
static int translate(KgsSpelling *s, int at) {
  const char *rest = s->typed + at;
  if (kgs_starts_with(rest, "_pi") && (at == 0 || !kgs_in_name(rest[-1]))) return 1;
  for (int r = 0; r < KGS_COUNT(respellings); r++) {
    size_t length = kgs_starts_with(rest, respellings[r].typed);
    for (const char *c = respellings[r].meant; length && *c; c++) put(s, *c, at);
    if (length) return (int)length;
  }
  unsigned char byte = (unsigned char)*rest;
  if (kgs_dash_length(rest)) {
    put(s, '-', at);
    return (int)kgs_dash_length(rest);
  }
  if (byte > 127 || !(isalnum(byte) || isspace(byte) || strchr("_.+*/^(),<>=!&|?:", byte)))
    return 0;
  put(s, (char)(isspace(byte) ? ' ' : tolower(byte)), at);
  return 1;
}

/* muParser takes -1 < x < 1 for (-1 < x) < 1. Looks on from the comparison that ends at `i`. */
static KgsStatus check_chain(const KgsSpelling *s, int i) {
  for (int depth = 0; ++i < s->length && depth >= 0;) {
    depth += (s->text[i] == '(') - (s->text[i] == ')');
    if (depth == 0 && strchr("&|?:,", s->text[i])) break;
    if (depth == 0 && strchr("<>=!", s->text[i]))
      return kgs_refuse_at(s->typed, s->origin[i], "a chain of comparisons; write a < x && x < b");
  }
  return KGS_OK;
}

/* muParser takes x=3 for an assignment, and 0,5*x for the two results 0 and 5*x. */
static KgsStatus check_punctuation(const KgsSpelling *s) {
  int depth = 0;
  for (int i = 0; i < s->length; i++) {
    char c = s->text[i];
    depth += (c == '(') - (c == ')');
    if (c == ',' && depth == 0)
      return kgs_refuse_at(s->typed, s->origin[i], "a decimal comma; write 0.5 with a point");
    if (strchr("<>=!", c) && s->text[i + 1] == '=')
      i++;
    else if (c == '=')
      return kgs_refuse_at(s->typed, s->origin[i],
                           "an assignment; give only the right-hand side, or compare with ==");
    if (strchr("<>=!", c)) KGS_TRY(check_chain(s, i));
  }
  return KGS_OK;
}

KgsStatus kgs_respell(const char *typed, KgsSpelling *s) {
  if (strlen(typed) > KGS_LONGEST_EXPRESSION)
    return KGS_REFUSE("longer than the limit of %d characters; put such data in an -init_file",
                      KGS_LONGEST_EXPRESSION);
  s->typed = typed;
  s->length = 0;
  int at = 0;
  while (typed[at]) {
    int taken = translate(s, at);
    if (!taken) return kgs_refuse_at(typed, at, "a character that no formula uses");
    at += taken;
  }
  s->origin[s->length] = at;
  s->text[s->length] = '\0';
  return check_punctuation(s);
}

void kgs_space_out(const KgsSpelling *s, KgsSpelling *spaced) {
  spaced->typed = s->typed;
  spaced->length = 0;
  for (int i = 0, unspaced = 0; i <= s->length; i++) {
    if (unspaced >= KGS_LONGEST_UNSPACED && strchr("+-*/^&|?", s->text[i - 1])) {
      put(spaced, ' ', s->origin[i]);
      unspaced = 0;
    }
    put(spaced, s->text[i], s->origin[i]);
    unspaced = strchr("0123456789 ()", s->text[i]) ? 0 : unspaced + 1;
  }
  spaced->length--; // the NUL
}
