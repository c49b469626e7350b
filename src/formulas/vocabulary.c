#include "formulas/vocabulary.h"

#include "base/hash.h"

#include <string.h>
#include <strings.h>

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

static const char *const variables[KGS_VARIABLES] = {
    "x",      "y",      "z",       "r",       "t",       "z_field",  "z_t",
    "psi_re", "psi_im", "psi_abs", "psi_arg", "density", "potential"};
static const char *const axes[] = {"x1", "x2", "x3"};
enum { R = 3, PSI_ABS = 9, PSI_ARG };

/* Only recent versions of muParser hand a function any context. */
static _Thread_local int64_t visited_index;

static double noise(double seed) {
  uint64_t bits;
  seed += 0.0; // −0 becomes 0
  memcpy(&bits, &seed, sizeof bits);
  return isfinite(seed) ? kgs_uniform(kgs_hash(kgs_mix(bits), (uint64_t)visited_index)) : NAN;
}

/* muParser's own && and || cut constants to whole numbers, so that 0.5 && 1 is 0. */
static double both(double a, double b) { return a != 0 && b != 0; }
static double either(double a, double b) { return a != 0 || b != 0; }

static void teach_functions(muParserHandle_t parser, const char *text) {
  enum { OR_PRECEDENCE = 1, AND_PRECEDENCE, FROM_THE_LEFT = 0 };
  mupClearFun(parser);
  for (int f = 0; f < KGS_COUNT(functions); f++) {
    if (!strstr(text, functions[f].name)) continue;
    if (functions[f].of_one)
      mupDefineFun1(parser, functions[f].name, functions[f].of_one, true);
    else
      mupDefineFun2(parser, functions[f].name, functions[f].of_two, true);
  }
  mupDefineOprt(parser, "&", both, AND_PRECEDENCE, FROM_THE_LEFT, true);
  mupDefineOprt(parser, "|", either, OR_PRECEDENCE, FROM_THE_LEFT, true);
}

static unsigned teach_variable(muParserHandle_t parser, const char *text, const char *name, int v,
                               double values[KGS_VARIABLES]) {
  if (!strstr(text, name)) return 0;
  mupDefineVar(parser, name, &values[v]);
  return kgs_mentions(text, name) ? 1U << v : 0;
}

unsigned kgs_teach(muParserHandle_t parser, const char *text, int dim,
                   const KgsConstants *constants, bool integrand, double values[KGS_VARIABLES]) {
  teach_functions(parser, text);
  mupClearConst(parser);
  mupDefineConst(parser, "pi", M_PI);
  for (int i = 0; constants && i < constants->count; i++)
    if (strstr(text, constants->of[i].name))
      mupDefineConst(parser, constants->of[i].name, constants->of[i].value);
  if (dim == 0) return 0;
  mupDefineFun1(parser, "noise", noise, false);
  bool has_potential = integrand && !kgs_constant(constants, variables[KGS_POTENTIAL]);
  unsigned used = 0;
  for (int v = 0; v < KGS_POTENTIAL + has_potential; v++)
    if (v < dim || v >= R) used |= teach_variable(parser, text, variables[v], v, values);
  for (int v = 0; v < KGS_COUNT(axes) && v < dim; v++)
    used |= teach_variable(parser, text, axes[v], v, values);
  return used;
}

void kgs_visit(const KgsSite *site, unsigned used, double values[KGS_VARIABLES]) {
  const double *x = site->x;
  double r = used >> R & 1 ? sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) : 0;
  double modulus = used >> PSI_ABS & 1 ? cabs(site->psi) : 0;
  double phase = used >> PSI_ARG & 1 ? carg(site->psi) : 0;
  const double all[KGS_VARIABLES] = {x[0],
                                     x[1],
                                     x[2],
                                     r,
                                     site->t,
                                     site->z,
                                     site->z_t,
                                     creal(site->psi),
                                     cimag(site->psi),
                                     modulus,
                                     phase,
                                     kgs_abs2(site->psi),
                                     site->potential};
  memcpy(values, all, sizeof all);
  visited_index = site->index;
}

static bool is_function(const char *name) {
  for (int f = 0; f < KGS_COUNT(functions); f++)
    if (strcasecmp(name, functions[f].name) == 0) return true;
  return false;
}

bool kgs_varies_in_space(const char *name, size_t length) {
  static const char *const names[] = {"x", "y", "z", "x1", "x2", "x3", "r", "noise"};
  for (int n = 0; n < KGS_COUNT(names); n++)
    if (kgs_starts_with(name, names[n]) == length) return true;
  return false;
}

bool kgs_is_reserved(const char *name) {
  for (int v = 0; v < KGS_POTENTIAL; v++)
    if (strcasecmp(name, variables[v]) == 0 || (v < 3 && strcasecmp(name, axes[v]) == 0))
      return true;
  return is_function(name) || strcasecmp(name, "noise") == 0 || strcasecmp(name, "pi") == 0 ||
         strcasecmp(name, "c") == 0;
}

char *kgs_explain_name(const char *name, int dim, const KgsConstants *constants) {
  static const char *const known[] = {"a number may use ", "in 1D a formula may use x, ",
                                      "in 2D a formula may use x, y, ",
                                      "a formula may use x, y, z, "};
  if (is_function(name) || (dim > 0 && strcmp(name, "noise") == 0))
    return kgs_format("%s needs brackets around its argument", name);
  if (dim > 0 && strcmp(name, variables[KGS_POTENTIAL]) == 0)
    return kgs_format("only the formulas of -integrals know the name %s", name);
  KgsText text = {0};
  kgs_append(&text, "unknown name '%s'; %s", name, known[dim]);
  for (int v = R; dim > 0 && v < KGS_POTENTIAL; v++) kgs_append(&text, "%s, ", variables[v]);
  kgs_append(&text, "%spi, the constants of -define and functions such as sin, exp, %s",
             kgs_constant(constants, "c") ? "c, " : "", dim > 0 ? "noise" : "sech");
  return text.data;
}
