#include "formulas/expression.h"

#include "base/memory.h"
#include "formulas/spelling.h"
#include "formulas/vocabulary.h"

#include <ctype.h>

struct KgsExpression {
  muParserHandle_t parser;
  double values[KGS_VARIABLES];
  unsigned used; /* a bit for each variable */
};

KgsSite kgs_site(const KgsGrid *grid, const KgsSlab *slab, int64_t i, double t) {
  KgsSite site = {.t = t};
  for (int64_t axis = 0, stride = 1; axis < 3; stride *= grid->points[axis++]) {
    int64_t j = slab->start[axis] + i % slab->count[axis];
    site.x[axis] = kgs_coordinate(grid, (int)axis, j);
    site.index += j * stride;
    i /= slab->count[axis];
  }
  return site;
}

static KgsStatus refuse_name(const KgsSpelling *s, int at, int dim, const KgsConstants *constants) {
  int length = 0;
  while (kgs_in_name(s->text[at + length]) && length <= KGS_LONGEST_CONSTANT) length++;
  char *reason = kgs_explain_name(kgs_label("%.*s", length, s->text + at).text, dim, constants);
  KgsStatus status = kgs_refuse_at(s->typed, s->origin[at], reason);
  free(reason);
  return status;
}

/* muParser's error codes, which its C header does not name. */
enum {
  UNKNOWN_TOKEN = 1,
  UNEXPECTED_END = 2,
  UNEXPECTED_COMMA = 3,
  UNEXPECTED_ARGUMENT = 4,
  UNEXPECTED_VALUE = 5,
  UNEXPECTED_VARIABLE = 6,
  MISSING_BRACKET = 11,
  UNEXPECTED_FUNCTION = 12,
  TOO_MANY_ARGUMENTS = 14,
  TOO_FEW_ARGUMENTS = 15,
};

static const char *reason_for(int code) {
  switch (code) {
  case UNEXPECTED_END:
    return "it ends too early";
  case UNEXPECTED_COMMA:
  case UNEXPECTED_ARGUMENT:
    return "a stray or decimal comma; write 0.5 with a point";
  case UNEXPECTED_VALUE:
  case UNEXPECTED_VARIABLE:
  case UNEXPECTED_FUNCTION:
    return "an operator is missing; write a product with *";
  case MISSING_BRACKET:
    return "a closing bracket is missing";
  case TOO_MANY_ARGUMENTS:
    return "too many arguments, or a decimal comma";
  case TOO_FEW_ARGUMENTS:
    return "too few arguments";
  default:
    return "a syntax error";
  }
}

static KgsStatus explain(const KgsExpression *e, const KgsSpelling *s, int dim,
                         const KgsConstants *constants) {
  int code = mupGetErrorCode(e->parser), at = mupGetErrorPos(e->parser);
  if (at < 0 || at > s->length) at = s->length;
  if (code == UNKNOWN_TOKEN && isalpha((unsigned char)s->text[at]))
    return refuse_name(s, at, dim, constants);
  return kgs_refuse_at(s->typed, s->origin[at], reason_for(code));
}

static KgsStatus create(const char *text, int dim, const KgsConstants *constants, bool integrand,
                        KgsExpression **expression) {
  *expression = NULL;
  KgsSpelling tight, spelling;
  KGS_TRY(kgs_respell(text, &tight));
  kgs_space_out(&tight, &spelling);
  KgsExpression *e = kgs_zeroed(sizeof *e);
  e->parser = mupCreate(muBASETYPE_FLOAT);
  e->used = kgs_teach(e->parser, spelling.text, dim, constants, integrand, e->values);
  mupSetExpr(e->parser, spelling.text);
  mupEval(e->parser); // syntax errors show only now
  if (mupError(e->parser)) {
    explain(e, &spelling, dim, constants);
    kgs_expression_destroy(e);
    return KGS_BAD_INPUT;
  }
  *expression = e;
  return KGS_OK;
}

KgsStatus kgs_expression_create(const char *text, int dim, const KgsConstants *constants,
                                KgsExpression **expression) {
  return create(text, dim, constants, false, expression);
}

KgsStatus kgs_integrand_create(const char *text, int dim, const KgsConstants *constants,
                               KgsExpression **expression) {
  return create(text, dim, constants, true, expression);
}

void kgs_expression_destroy(KgsExpression *e) {
  if (e) mupRelease(e->parser);
  free(e);
}

double kgs_evaluate(KgsExpression *e, const KgsSite *site) {
  kgs_visit(site, e->used, e->values);
  return mupEval(e->parser);
}

bool kgs_uses_potential(const KgsExpression *e) { return e->used >> KGS_POTENTIAL; }

bool kgs_uses_state(const KgsExpression *e) {
  return (e->used & ~(1U << KGS_POTENTIAL)) >> KGS_FIRST_OF_STATE;
}

KgsStatus kgs_evaluate_constant(const char *text, const KgsConstants *constants, double *value) {
  KgsExpression *e;
  KGS_TRY(kgs_expression_create(text, 0, constants, &e));
  *value = mupEval(e->parser);
  kgs_expression_destroy(e);
  if (!isfinite(*value))
    return KGS_REFUSE("%s is not a finite number", kgs_show_excerpt(text).text);
  return KGS_OK;
}
