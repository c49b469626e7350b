#include "initial/expression.h"

#include "base/memory.h"
#include "base/text.h"
#include "initial/spelling.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <string.h>

struct KgsExpression {
  muParserHandle_t parser;
  double x[3];
};

static double sech(double x) { return 1 / cosh(x); }
static double sign(double x) { return isnan(x) ? x : (x > 0) - (x < 0); }
static double least(double a, double b) { return a < b || isnan(a) ? a : b; }
static double greatest(double a, double b) { return a > b || isnan(a) ? a : b; }
static double modulo(double a, double b) { return a - b * floor(a / b); }

/* These replace muParser's own, which differ between its versions and include a random one. */
static const struct {
  const char *name;
  muFun1_t of_one;
  muFun2_t of_two;
} functions[] = {
    {"sin", sin, NULL},     {"cos", cos, NULL},      {"tan", tan, NULL},     {"asin", asin, NULL},
    {"acos", acos, NULL},   {"atan", atan, NULL},    {"sinh", sinh, NULL},   {"cosh", cosh, NULL},
    {"tanh", tanh, NULL},   {"sech", sech, NULL},    {"asinh", asinh, NULL}, {"acosh", acosh, NULL},
    {"atanh", atanh, NULL}, {"exp", exp, NULL},      {"log", log, NULL},     {"ln", log, NULL},
    {"log2", log2, NULL},   {"log10", log10, NULL},  {"sqrt", sqrt, NULL},   {"abs", fabs, NULL},
    {"sign", sign, NULL},   {"floor", floor, NULL},  {"ceil", ceil, NULL},   {"rint", rint, NULL},
    {"erf", erf, NULL},     {"pow", NULL, pow},      {"atan2", NULL, atan2}, {"hypot", NULL, hypot},
    {"min", NULL, least},   {"max", NULL, greatest}, {"mod", NULL, modulo},
};

static void define_names(KgsExpression *e, int dim, double c) {
  mupClearFun(e->parser);
  mupClearConst(e->parser);
  for (int f = 0; f < KGS_COUNT(functions); f++) {
    if (functions[f].of_one)
      mupDefineFun1(e->parser, functions[f].name, functions[f].of_one, true);
    else
      mupDefineFun2(e->parser, functions[f].name, functions[f].of_two, true);
  }
  mupDefineConst(e->parser, "pi", M_PI);
  if (dim > 0) mupDefineConst(e->parser, "c", c);
  for (int axis = 0; axis < dim; axis++) {
    mupDefineVar(e->parser, kgs_label("%c", "xyz"[axis]).text, &e->x[axis]);
    mupDefineVar(e->parser, kgs_label("x%d", axis + 1).text, &e->x[axis]);
  }
}

static bool in_name(char c) { return isalnum((unsigned char)c) || c == '_'; }

static KgsStatus refuse_name(const KgsSpelling *s, int at, int dim) {
  static const char *const known[] = {"a number may use pi", "in 1D a formula may use x, c, pi",
                                      "in 2D a formula may use x, y, c, pi",
                                      "a formula may use x, y, z, c, pi"};
  int length = 0;
  while (in_name(s->text[at + length]) && length < 30) length++;
  KgsLabel name = kgs_label("%.*s", length, s->text + at);
  KgsLabel reason = kgs_label("unknown name '%s'; %s and functions such as sin, exp, sech",
                              name.text, known[dim]);
  for (int f = 0; f < KGS_COUNT(functions); f++)
    if (strcmp(name.text, functions[f].name) == 0)
      reason = kgs_label("%s needs brackets around its argument", name.text);
  return kgs_refuse_at(s->typed, s->origin[at], reason.text);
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

static KgsStatus explain(const KgsExpression *e, const KgsSpelling *s, int dim) {
  int code = mupGetErrorCode(e->parser), at = mupGetErrorPos(e->parser);
  if (at < 0 || at > s->length) at = s->length;
  if (code == UNKNOWN_TOKEN && isalpha((unsigned char)s->text[at])) return refuse_name(s, at, dim);
  return kgs_refuse_at(s->typed, s->origin[at], reason_for(code));
}

KgsStatus kgs_expression_create(const char *text, int dim, double c, KgsExpression **expression) {
  *expression = NULL;
  KgsSpelling spelling;
  KGS_TRY(kgs_respell(text, &spelling));
  KgsExpression *e = kgs_zeroed(sizeof *e);
  e->parser = mupCreate(muBASETYPE_FLOAT);
  define_names(e, dim, c);
  mupSetExpr(e->parser, spelling.text);
  mupEval(e->parser); // syntax errors show only now
  KgsStatus status = mupError(e->parser) ? explain(e, &spelling, dim) : KGS_OK;
  if (status == KGS_OK)
    *expression = e;
  else
    kgs_expression_destroy(e);
  return status;
}

void kgs_expression_destroy(KgsExpression *e) {
  if (e) mupRelease(e->parser);
  free(e);
}

double kgs_evaluate(KgsExpression *e, const double x[3]) {
  memcpy(e->x, x, sizeof e->x);
  return mupEval(e->parser);
}

KgsStatus kgs_evaluate_constant(const char *text, double *value) {
  KgsExpression *e;
  KGS_TRY(kgs_expression_create(text, 0, 0, &e));
  *value = mupEval(e->parser);
  kgs_expression_destroy(e);
  if (!isfinite(*value))
    return KGS_REFUSE("%s is not a finite number", kgs_show_excerpt(text).text);
  return KGS_OK;
}
