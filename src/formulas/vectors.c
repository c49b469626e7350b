#include "formulas/vectors.h"

#include "formulas/spelling.h"

#include <ctype.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Whether the word that ends before `at` starts with a digit, as 64 does and n2 does not. */
static bool ends_number(const char *text, const char *at) {
  if (at == text || !isdigit((unsigned char)at[-1])) return false;
  while (at > text && kgs_in_name(at[-1])) at--;
  return isdigit((unsigned char)*at);
}

/* The length of the comma or ×, or of the x in 64x64, that starts `at`. */
static size_t separator(const char *text, const char *at) {
  if (*at == ',') return 1;
  if (tolower((unsigned char)*at) != 'x') return kgs_starts_with(at, "\u00d7");
  const char *before = at, *after = at + 1;
  while (before > text && before[-1] == ' ') before--;
  while (*after == ' ') after++;
  return ends_number(text, before) && isdigit((unsigned char)*after);
}

/* Whether one pair of brackets holds the whole text. */
static bool is_bracketed(const char *text) {
  size_t length = strlen(text), at = 0;
  if (length < 2 || *text != '(') return length >= 2 && *text == '[' && text[length - 1] == ']';
  for (int depth = 1; depth > 0 && ++at < length;) depth += (text[at] == '(') - (text[at] == ')');
  return at == length - 1;
}

static KgsStatus parse_bare(const char *text, const KgsConstants *constants, double numbers[3],
                            int *count) {
  const char *start = text;
  for (int depth = 0, at = 0;; at++) {
    depth += (text[at] == '(') - (text[at] == ')');
    size_t length = depth == 0 && text[at] ? separator(text, text + at) : 0;
    if (!length && text[at]) continue;
    if (*count == 3) return KGS_REFUSE("takes at most three numbers, one for each axis");
    char *number = kgs_format("%.*s", (int)(text + at - start), start);
    KgsStatus status = number[strspn(number, " ")]
                           ? kgs_evaluate_constant(number, constants, &numbers[(*count)++])
                           : KGS_REFUSE("a number is missing in '%s'", kgs_show_excerpt(text).text);
    free(number);
    if (status != KGS_OK || !text[at]) return status;
    start = text + at + length;
  }
}

KgsStatus kgs_parse_numbers(const char *text, const KgsConstants *constants, double numbers[3],
                            int *count) {
  int brackets = is_bracketed(text);
  char *bare = kgs_format("%.*s", (int)strlen(text) - 2 * brackets, text + brackets);
  numbers[0] = numbers[1] = numbers[2] = *count = 0;
  KgsStatus status = parse_bare(bare, constants, numbers, count);
  free(bare);
  return status;
}

KgsStatus kgs_parse_vector(const char *text, int dim, const KgsConstants *constants,
                           double vector[3]) {
  int count;
  KGS_TRY(kgs_parse_numbers(text, constants, vector, &count));
  if (count == dim || (count == 1 && vector[0] == 0)) return KGS_OK;
  return KGS_REFUSE("'%s' has %d number%s, but the grid has %d ax%ss; give one for each axis, with "
                    "a point and no comma for decimals",
                    kgs_show_excerpt(text).text, count, count == 1 ? "" : "s", dim,
                    dim == 1 ? "i" : "e");
}

KgsStatus kgs_make_whole(double *x) {
  if (fabs(*x - round(*x)) > 4 * DBL_EPSILON * fabs(*x) || fabs(*x) >= 0x1p53)
    return KGS_REFUSE("must be a whole number below 2^53, not %.15g", *x);
  *x = round(*x);
  return KGS_OK;
}
