#include "formulas/separation.h"

#include "formulas/spelling.h"
#include "formulas/vocabulary.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A piece of a respelled formula. */
typedef struct {
  const char *start, *end;
} Span;

static Span whole(const char *text) { return (Span){text, text + strlen(text)}; }
static char *copy(Span s) { return kgs_format("%.*s", (int)(s.end - s.start), s.start); }

static Span trimmed(Span s) {
  while (s.start < s.end && *s.start == ' ') s.start++;
  while (s.start < s.end && s.end[-1] == ' ') s.end--;
  return s;
}

static bool spells(Span s, const char *word) {
  s = trimmed(s);
  return (size_t)(s.end - s.start) == strlen(word) && kgs_starts_with(s.start, word);
}

static bool in_word(char byte) { return kgs_in_name(byte) || byte == '.'; }

/* The end of the name, number or other character at `at`. */
static const char *after_token(const char *at) {
  if (!in_word(*at)) return at + 1;
  bool number = isdigit((unsigned char)*at) || *at == '.';
  for (at++; in_word(*at) || (number && at[-1] == 'e' && (*at == '+' || *at == '-'));) at++;
  return at;
}

enum { OF_T = 1, OF_X = 2 };

static int dependence(Span s) {
  int found = 0;
  for (Span token = {s.start, NULL}; token.start < s.end; token.start = token.end) {
    token.end = after_token(token.start);
    if (spells(token, "t")) found |= OF_T;
    if (kgs_varies_in_space(token.start, (size_t)(token.end - token.start))) found |= OF_X;
  }
  return found;
}

/* The first of the binary `operators` outside all brackets, or the span's end. */
static const char *find(Span s, const char *operators) {
  bool after_operand = false;
  int depth = 0;
  for (const char *at = s.start; at < s.end; at = after_token(at)) {
    if (depth == 0 && after_operand && strchr(operators, *at)) return at;
    depth += (*at == '(') - (*at == ')');
    if (*at != ' ') after_operand = in_word(*at) || *at == ')';
  }
  return s.end;
}

/* The colon that belongs to the question mark. */
static const char *find_colon(const char *question, const char *end) {
  for (int open = 1; open > 0; open += *question == '?' ? 1 : -1)
    question = find((Span){question + 1, end}, "?:");
  return question;
}

/* Sums of terms. Once one has failed it stays so, and its terms are only there to be freed. */
typedef struct {
  KgsSeparation of;
  bool failed;
} Sum;

static const Sum failure = {.failed = true};

static void free_terms(KgsSeparation *s) {
  for (int k = 0; k < s->count; k++) {
    free(s->terms[k].of_t);
    free(s->terms[k].of_x);
  }
  s->count = 0;
}

static const char *or_one(const char *part) { return part ? part : "1"; }
static bool same(const char *a, const char *b) { return strcmp(or_one(a), or_one(b)) == 0; }

static char *joined(const char *a, char operation, const char *b) {
  if (operation != '+' && !b) return a ? kgs_format("%s", a) : NULL;
  if (operation == '*' && !a) return kgs_format("%s", b);
  return kgs_format("(%s)%c(%s)", or_one(a), operation, or_one(b));
}

static void replace(char **part, char *text) {
  free(*part);
  *part = text;
}

/* Takes the term, and merges it with one that has a part in common. */
static void include(Sum *sum, KgsTerm term) {
  if (term.of_t && term.of_x && !dependence(whole(term.of_x))) {
    replace(&term.of_t, joined(term.of_x, '*', term.of_t));
    replace(&term.of_x, NULL);
  }
  KgsTerm *first = sum->of.terms, *end = first + sum->of.count, *like = first;
  while (like < end && !same(like->of_t, term.of_t)) like++;
  if (like == end)
    for (like = first; like < end && !(like->of_t && term.of_t && same(like->of_x, term.of_x));)
      like++;
  if (like == first + KGS_MOST_TERMS) {
    sum->failed = true;
  } else {
    if (like == end) {
      sum->of.terms[sum->of.count++] = term;
      term = (KgsTerm){0};
    } else if (same(like->of_t, term.of_t)) {
      replace(&like->of_x, joined(like->of_x, '+', term.of_x));
    } else {
      replace(&like->of_t, joined(like->of_t, '+', term.of_t));
    }
    sum->failed |= strlen(or_one(like->of_t)) > KGS_LONGEST_EXPRESSION ||
                   strlen(or_one(like->of_x)) > KGS_LONGEST_EXPRESSION;
  }
  free(term.of_t);
  free(term.of_x);
}

static Sum single(char *of_t, char *of_x) {
  Sum sum = {0};
  include(&sum, (KgsTerm){of_t, of_x});
  return sum;
}

static Sum constant(const char *number) { return single(NULL, kgs_format("%s", number)); }

static Sum duplicate(const Sum *a) {
  Sum sum = *a;
  for (KgsTerm *term = sum.of.terms; term < sum.of.terms + sum.of.count; term++)
    *term = (KgsTerm){joined(term->of_t, '*', NULL), joined(term->of_x, '*', NULL)};
  return sum;
}

/* From here on, a function takes the sums that it is given by value. */
static Sum plus(Sum a, Sum b) {
  a.failed |= b.failed;
  for (int k = 0; k < b.of.count; k++) include(&a, b.of.terms[k]);
  return a;
}

/* `operation` is * or /. */
static Sum times(Sum a, char operation, Sum b) {
  Sum product = {.failed = a.failed || b.failed || (operation == '/' && b.of.count > 1)};
  for (int k = 0; k < a.of.count * b.of.count && !product.failed; k++) {
    KgsTerm p = a.of.terms[k / b.of.count], q = b.of.terms[k % b.of.count];
    include(&product,
            (KgsTerm){joined(p.of_t, operation, q.of_t), joined(p.of_x, operation, q.of_x)});
  }
  free_terms(&a.of);
  free_terms(&b.of);
  return product;
}

static Sum negated_if(bool minus, Sum a) { return minus ? times(constant("-1"), '*', a) : a; }

/* The sum where the condition is as `wanted`, and 0 elsewhere, even if the sum is not finite. */
static Sum where(Span condition, bool wanted, Sum a) {
  int of = dependence(condition);
  Sum sum = {.failed = a.failed || of == (OF_T | OF_X)};
  char *text = copy(condition);
  for (int k = 0; k < a.of.count; k++) {
    KgsTerm term = a.of.terms[k];
    char **part = of == OF_X || (of == 0 && !term.of_t) ? &term.of_x : &term.of_t;
    replace(part, kgs_format("(%s)?(%s):(%s)", text, wanted ? or_one(*part) : "0",
                             wanted ? "0" : or_one(*part)));
    include(&sum, term);
  }
  free(text);
  return sum;
}

/* A function of a(x) + b(t). */
static Sum by_addition_theorem(Span function, Sum argument) {
  const KgsTerm *terms = argument.of.terms;
  Sum sum = failure;
  int fixed = terms[0].of_t ? 1 : 0;
  if (!argument.failed && argument.of.count == 2 && !terms[fixed].of_t && !terms[!fixed].of_x) {
    const char *a = or_one(terms[fixed].of_x), *b = terms[!fixed].of_t;
    if (spells(function, "exp")) sum = single(kgs_format("exp(%s)", b), kgs_format("exp(%s)", a));
    if (spells(function, "sin"))
      sum = plus(single(kgs_format("cos(%s)", b), kgs_format("sin(%s)", a)),
                 single(kgs_format("sin(%s)", b), kgs_format("cos(%s)", a)));
    if (spells(function, "cos"))
      sum = plus(single(kgs_format("cos(%s)", b), kgs_format("cos(%s)", a)),
                 single(kgs_format("-sin(%s)", b), kgs_format("sin(%s)", a)));
  }
  free_terms(&argument.of);
  return sum;
}

enum { DEEPEST = 50 };

static Sum separate(Span s, int depth);

/* Of operands between the `operators`, which are "+-" or "*" and "/". */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the formula, and at most DEEPEST
static Sum separate_chain(Span s, const char *operators, int depth) {
  const char *at = find(s, operators);
  Sum sum = separate((Span){s.start, at}, depth);
  while (at < s.end && !sum.failed) {
    char operation = *at;
    Span operand = {at + 1, find((Span){at + 1, s.end}, operators)};
    Sum next = separate(operand, depth);
    sum = *operators == '+' ? plus(sum, negated_if(operation == '-', next))
                            : times(sum, operation, next);
    at = operand.end;
  }
  return sum;
}

/* The operators are tried from the one that binds least. */
static Sum separate(Span s, int depth) { // NOLINT(misc-no-recursion): as above
  s = trimmed(s);
  int of = dependence(s);
  if (of != (OF_T | OF_X)) return of == OF_T ? single(copy(s), NULL) : single(NULL, copy(s));
  if (++depth > DEEPEST) return failure;
  const char *at = find(s, "?");
  if (at < s.end) {
    Span condition = {s.start, at};
    const char *colon = find_colon(at, s.end);
    return plus(where(condition, true, separate((Span){at + 1, colon}, depth)),
                where(condition, false, separate((Span){colon + 1, s.end}, depth)));
  }
  if (find(s, "|&<>=!") < s.end) return failure;
  if (find(s, "+-") < s.end) return separate_chain(s, "+-", depth);
  if (find(s, "*/") < s.end) return separate_chain(s, "*/", depth);
  if (strchr("+-", *s.start))
    return negated_if(*s.start == '-', separate((Span){s.start + 1, s.end}, depth));
  if ((at = find(s, "^")) < s.end) {
    Sum base = spells((Span){at + 1, s.end}, "2") ? separate((Span){s.start, at}, depth) : failure;
    return times(duplicate(&base), '*', base);
  }
  at = strchr(s.start, '(');
  Span inside = {at + 1, s.end - 1};
  if (find(inside, ",") < inside.end) return failure;
  Sum sum = separate(inside, depth);
  return at == s.start ? sum : by_addition_theorem((Span){s.start, at}, sum);
}

KgsSeparation kgs_separate(const char *formula) {
  KgsSpelling spelling;
  kgs_respell(formula, &spelling);
  Span all = trimmed(whole(spelling.text));
  bool by_summands = dependence(all) == (OF_T | OF_X) && find(all, "?|&<>=!") == all.end;
  Sum sum = {0};
  KgsText rest = {0};
  for (Span summand = {all.start, all.start}; summand.end < all.end; summand.start = summand.end) {
    bool first = summand.start == all.start;
    Span bare = {summand.start + !first, all.end};
    if (by_summands) bare.end = find(bare, "+-");
    summand.end = bare.end;
    Sum more =
        plus(duplicate(&sum), negated_if(!first && *summand.start == '-', separate(bare, 0)));
    free_terms(more.failed ? &more.of : &sum.of);
    if (more.failed)
      kgs_append(&rest, "%s%.*s", first || rest.data ? "" : "0", (int)(summand.end - summand.start),
                 summand.start);
    else
      sum = more;
  }
  for (KgsTerm *term = sum.of.terms; term < sum.of.terms + sum.of.count; term++)
    if (!term->of_t && !dependence(whole(or_one(term->of_x)))) *term = (KgsTerm){term->of_x, NULL};
  sum.of.rest = rest.data;
  sum.of.names_t = dependence(all) & OF_T;
  sum.of.names_x = dependence(all) & OF_X;
  return sum.of;
}

void kgs_separation_clear(KgsSeparation *s) {
  free_terms(s);
  free(s->rest);
  *s = (KgsSeparation){0};
}
