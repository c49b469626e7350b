/* Seeded fuzzing of the text that users give. It is most telling in the sanitizers' build.
 * Ranks: 1. */
#include "support.h"

#include "formulas/expression.h"
#include "formulas/separation.h"
#include "options/to_settings.h"
#include "options/tokens.h"
#include "options/value_text.h"

// clang-format off
static const char *const arithmetic[] = {
    "x", "y", "c", "pi", "1", "0", "2.5", "1e308", "1e-320", "9e999", ".", "e", "+", "-", "*", "/",
    "^", "**", "(", "(", ")", ")", ",", " ", "sin(", "pow(", "max(", "sech", "?", ":", "<", "=", "==",
    "&&", "||", "!", "_", "\u2212", "\u03c0", "x?1:", "x+", "1*", "&", "r", "t", "z_field",
    "z_t", "psi_abs", "psi_arg", "density", "noise(", "noise(1)", "a", "x*t", "(t-y)", "cos(x+t)"};
static const char *const punctuation[] = {
    " ", "\n", "\r\n", "=", " = ", "\"", "'", "\u201c", "#", "\\", "\\x", "-", "--", "\u2013",
    "\uFEFF", "\xFF\xFE", "\xC3", ",", "x", "%s%n", "~/", "64", "8,8", "0.5", "1:00:00", "2-", "3h",
    "true", "ua2", "rough", "inf", "\u221e"};
// clang-format on

#define PICK(seed, list) (list)[draw(seed, 0, KGS_COUNT(list) - 1)]

static void append_arithmetic(KgsText *text, uint64_t *seed, int64_t most) {
  for (int64_t n = draw(seed, 1, most); n > 0; n--) {
    const char *piece = PICK(seed, arithmetic);
    for (int64_t times = draw(seed, 0, 199) ? 1 : draw(seed, 1, 1500); times > 0; times--)
      kgs_append(text, "%s", piece);
  }
}

static void check_part(const char *text, const KgsConstants *constants) {
  KgsExpression *e = NULL;
  if (text) assert_ok(kgs_expression_create(text, 2, constants, &e));
  kgs_expression_destroy(e);
}

static void check_that_its_parts_are_formulas(const char *text, const KgsConstants *constants) {
  KgsSeparation parts = kgs_separate(text);
  for (int k = 0; k < parts.count; k++) {
    check_part(parts.terms[k].of_t, constants);
    check_part(parts.terms[k].of_x, constants);
  }
  check_part(parts.rest, constants);
  kgs_separation_clear(&parts);
}

TEST(any_formula_is_evaluated_or_refused) {
  uint64_t seed = 6;
  KgsConstants constants = kgs_constants_with_c(&(KgsConstants){1, {{"a", 2}}}, 1);
  int accepted = 0;
  for (int trial = 0; trial < 20000; trial++) {
    KgsText text = {0};
    append_arithmetic(&text, &seed, 8);
    KgsExpression *e;
    KgsStatus status = kgs_expression_create(text.data, 2, &constants, &e);
    assert_int_equal(status, e ? KGS_OK : KGS_BAD_INPUT);
    if (e) kgs_evaluate(e, &(KgsSite){.x = {trial % 2, 2}}), accepted++;
    if (e && !kgs_uses_state(e)) check_that_its_parts_are_formulas(text.data, &constants);
    kgs_expression_destroy(e);
    free(text.data);
  }
  assert_between(accepted, 500, 19000);
}

static KgsText random_options(uint64_t *seed) {
  KgsText text = {0};
  for (int64_t lines = draw(seed, 1, 2); lines > 0; lines--) {
    const KgsOption *o = &kgs_options[draw(seed, 0, kgs_option_count - 1)];
    kgs_append(&text, "%s ", o->name);
    if (o->fallback && draw(seed, 0, 1)) kgs_append(&text, "%s", o->fallback);
    for (int64_t n = draw(seed, 0, 2); n > 0; n--) {
      if (draw(seed, 0, 2))
        kgs_append(&text, "%s", PICK(seed, punctuation));
      else
        append_arithmetic(&text, seed, 2);
    }
    kgs_append(&text, "\n");
  }
  if (text.data && !draw(seed, 0, 4))
    text.data[draw(seed, 0, (int64_t)text.length - 1)] = (char)draw(seed, 0, 255);
  return text;
}

/* The run.opts of the text, or NULL if it is refused. */
static char *run_opts_of(KgsText text, bool starting) {
  KgsOptionDatabase options = kgs_database(MPI_COMM_SELF);
  KgsParsedOptions parsed = {0};
  KgsStatus status = kgs_decode(&text);
  if (status == KGS_OK) status = kgs_take_text(&options, "fuzz", text.data);
  if (status == KGS_OK) status = kgs_parse_with_defaults(&options, &parsed);
  if (status == KGS_OK) status = kgs_to_settings(&options, &parsed, starting);
  assert_true(status == KGS_OK || (status == KGS_BAD_INPUT && *kgs_error_message()));
  char *run_opts = status == KGS_OK ? kgs_format("%s", parsed.settings.run_opts) : NULL;
  kgs_parsed_clear(&parsed);
  kgs_database_clear(&options);
  free(text.data);
  return run_opts;
}

/* Whether it is accepted. */
static bool check_that_it_repeats(KgsText text, bool starting) {
  char *first = run_opts_of(text, starting);
  if (!first) return false;
  char *second = run_opts_of((KgsText){kgs_format("%s", first), strlen(first), 0}, starting);
  assert_string_equal(second ? second : kgs_error_message(), first);
  free(first);
  free(second);
  return true;
}

TEST(any_options_file_is_refused_or_recorded_so_that_it_repeats) {
  uint64_t seed = 7;
  int accepted = 0;
  for (int trial = 0; trial < 4000; trial++)
    accepted += check_that_it_repeats(random_options(&seed), false);
  assert_between(accepted, 300, 3700);
}

/* Some values of each option that bears on which systems can be solved. */
static const char *const of_system[][5] = {
    {"-c", "inf", "inf", "2", "1"},
    {"-z_mass", "0", "0", "2", "1e-40"},
    {"-coupling", "0", "1", "-1", "a"},
    {"-coupling_gradient", "0", "1", "-0", "-1e-300"},
    {"-cubic", "0", "-a", "1e30", "1e31"},
    {"-potential", "0", "a*r^2*t", "1/c", "density"},
    {"-power_z", "1", "2", "0", "0.5"},
    {"-power_psi", "1", "1e-3", "2.5", "0.5"},
    {"-isolated", "yes", "true", "false", "0"},
    {"-damping_z", "0", "1", "0", "a"},
    {"-dispersion", "0.5", "-1", "1", "1"},
    {"-scheme", "ua2", "limit", "filon2", "tuned6"},
    {"-init", "soliton", "plane_wave", "rough", "gaussian"},
    {"-init_ground", "1", "a", "0", "1e-9"},
    {"-init_waves", "mass=9", "frequency=1", "mass=9 velocity=1,0", "frequency=a"},
    {"-tolerance", "1e-3", "1e-9", "1", "1e-6"},
    {"-init_z", "x", "c", "t", "potential"}};

TEST(any_mix_of_the_systems_options_is_refused_or_recorded_so_that_it_repeats) {
  uint64_t seed = 10;
  int accepted = 0;
  for (int trial = 0; trial < 1500; trial++) {
    KgsText text = {0};
    kgs_append(&text, "-grid 8,8 -define a=0.5\n");
    for (int o = 0; o < KGS_COUNT(of_system); o++)
      if (draw(&seed, 0, o < 2 ? 1 : 4) == 0)
        kgs_append(&text, "%s '%s'\n", of_system[o][0], of_system[o][draw(&seed, 1, 4)]);
    accepted += check_that_it_repeats(text, true);
  }
  assert_between(accepted, 150, 1000);
}

/* Good entries of each option that takes a list, in 2D. */
static const struct {
  const char *option, *entries[3];
} lists[] = {
    {"-define", {"b=2", "K = a*pi/4, n_1=3", "a=a_<=1"}},
    {"-init_waves", {"frequency=a", "w: mass=20 at=(-6, 0) phase=pi", "mass=9 velocity=0.4*c,0"}},
    {"-views", {"x2=0 every=a/4", "v: stride=2 fields=density,z", "w: precision=double"}},
    {"-probes", {"0,0", "(a, pi)", "1.5, c"}},
    {"-integrals", {"u: density*(x<0)", "v: x>a ? r*z_t : t", "w: noise(1)*psi_arg"}},
};

static void append_entry(KgsText *text, uint64_t *seed, const char *entry) {
  static const char *const marks[] = {";", ":", "=", ",", " ", "(", "]", "\u00a0", "at=", "mass"};
  int cut = (int)draw(seed, 0, (int64_t)strlen(entry));
  kgs_append(text, "%.*s", cut, entry);
  int64_t damage = draw(seed, 0, 7);
  if (damage == 0) kgs_append(text, "%s", PICK(seed, marks));
  if (damage == 1) kgs_append(text, "%s", PICK(seed, punctuation));
  if (damage == 2) append_arithmetic(text, seed, 2);
  kgs_append(text, "%s;", entry + (damage == 3 ? draw(seed, cut, (int64_t)strlen(entry)) : cut));
}

TEST(any_list_is_refused_or_recorded_so_that_it_repeats) {
  uint64_t seed = 9;
  int accepted[KGS_COUNT(lists)] = {0};
  for (int trial = 0; trial < 500 * KGS_COUNT(lists); trial++) {
    int which = trial % KGS_COUNT(lists);
    KgsText list = {0}, text = {0};
    for (int64_t n = draw(&seed, 1, 3); n > 0; n--)
      append_entry(&list, &seed, PICK(&seed, lists[which].entries));
    kgs_append(&text, "-grid 8,8 -define a_=1,a=1 %s ", lists[which].option);
    kgs_append_token(&text, list.data);
    free(list.data);
    accepted[which] += check_that_it_repeats(text, true);
  }
  for (int which = 0; which < KGS_COUNT(lists); which++) assert_between(accepted[which], 50, 400);
}

TEST(any_bytes_survive_quoting) {
  uint64_t seed = 8;
  for (int trial = 0; trial < 5000; trial++) {
    KgsText word = {0}, line = {0};
    for (int64_t n = draw(&seed, 1, 6); n > 0; n--)
      kgs_append(&word, "%s%c", PICK(&seed, punctuation), (char)draw(&seed, 1, 255));
    kgs_append_token(&line, word.data);
    assert_ok(kgs_decode(&line));
    KgsTokens tokens = {0};
    assert_ok(kgs_tokenize(line.data, &tokens));
    assert_int_equal(tokens.count, 1);
    assert_string_equal(tokens.at[0].text, word.data);
    kgs_tokens_clear(&tokens);
    free(word.data);
    free(line.data);
  }
}

TESTS(cmocka_unit_test(any_formula_is_evaluated_or_refused),
      cmocka_unit_test(any_options_file_is_refused_or_recorded_so_that_it_repeats),
      cmocka_unit_test(any_mix_of_the_systems_options_is_refused_or_recorded_so_that_it_repeats),
      cmocka_unit_test(any_list_is_refused_or_recorded_so_that_it_repeats),
      cmocka_unit_test(any_bytes_survive_quoting))
