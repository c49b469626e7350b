/* Ranks: 1. */
#include "support.h"

#include "formulas/keys.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  double every, shift, at[3];
  int64_t stride;
  int colour;
  unsigned colours;
  KgsLabel name;
} Item;

/* Reads a list in 2D with c = 10. `item` gets what all its entries say. */
static KgsStatus read_items(const char *text, Item *item, int *count) {
  static const char *const colours[] = {"red", "green", "blue", NULL};
  KgsConstants constants = kgs_constants_with_c(NULL, 10);
  KgsEntries list = {"-items", text, 2, &constants, 0};
  KGS_TRY(kgs_check_entries(&list));
  *count = list.count;
  KgsKey keys[] = {{"every", .positive = &item->every},
                   {"shift", .number = &item->shift},
                   {"at", .vector = item->at},
                   {"stride", .count = &item->stride},
                   {"colour", .choice = &item->colour, .choices = colours},
                   {"colours", .set = &item->colours, .choices = colours}};
  for (KgsListEntry entry = {0}; kgs_next_entry(&list, &entry);) {
    KGS_TRY(kgs_read_keys(&entry, keys, KGS_COUNT(keys)));
    if (*entry.name) item->name = kgs_label("%s", entry.name);
  }
  return KGS_OK;
}

static void assert_refused(KgsStatus status, const char *start) {
  assert_int_equal(status, KGS_BAD_INPUT);
  if (!kgs_starts_with(kgs_error_message(), start)) fail_msg("%s", kgs_error_message());
}

TEST(a_list_means_the_same_however_it_is_typed) {
  const char *texts[] = {
      "my item: every=0.5 at=-1,2 shift=-3; stride=4 colour=blue colours=red,blue",
      (" ;my item :EVERY = 1 / 2, at = (\u22121, max(1, 2)), shift=c>=10 ? -3 : 0;;\n"
       "stride= 0.4*c\tcolour=Blue\u00a0colours=blue, red ; "),
      "my item:; every=c==10?.5:1 at=[-1, 2] shift=1 - 4 stride=2^2 colour=blue colours=red blue"};
  for (int i = 0; i < KGS_COUNT(texts); i++) {
    Item item = {0};
    int count = 0;
    assert_ok(read_items(texts[i], &item, &count));
    assert_int_equal(count, 2);
    assert_string_equal(item.name.text, "my item");
    assert_true(item.every == 0.5 && item.shift == -3 && item.at[0] == -1 && item.at[1] == 2);
    assert_true(item.stride == 4 && item.colour == 2 && item.colours == 5);
  }
}

TEST(a_refusal_names_the_option_the_entry_and_the_key) {
  const char *cases[][2] = {
      {"every=1; b: evry=2", "-items, entry 2 (b), evry: unknown key; choose from every, shift"},
      {"every=0", "-items, entry 1, every: must be positive"},
      {"every=0,5", "-items, entry 1, every: a decimal comma"},
      {"every=1 every=2", "-items, entry 1, every: given twice"},
      {"every= at=1,2", "-items, entry 1, every: the value is missing"},
      {"shift=1/0", "-items, entry 1, shift: 1/0 is not a finite"},
      {"shift=x", "-items, entry 1, shift: unknown name 'x'"},
      {"at=1", "-items, entry 1, at: '1' has 1 number, but the grid has 2 axes"},
      {"at=1,,2", "-items, entry 1, at: a number is missing"},
      {"stride=1.5", "-items, entry 1, stride: must be a whole number"},
      {"colours=red,pink", "-items, entry 1, colours: there is no 'pink'; choose from red, green"},
      {"mid every=1", "-items, entry 1: 'mid every=1' does not start with KEY=VALUE"},
      {"every 1", "-items, entry 1: 'every 1' does not start"},
      {": every=1", "-items, entry 1: the name"},
      {"\xff: every=1", "-items, entry 1 (?): the name"},
      {"a:; ab:; a:", "-items, entry 3 (a): an earlier entry has this name"}};
  for (int i = 0; i < KGS_COUNT(cases); i++)
    assert_refused(read_items(cases[i][0], &(Item){0}, &(int){0}), cases[i][1]);
}

TEST(an_entry_may_be_a_vector_or_a_formula) {
  KgsEntries list = {"-items", "1.5, pi; left: x < 0 ? 2 : 3; x == 0 ? 4 : 5", 2, NULL, 0};
  KgsListEntry entry = {0};
  double at[3];
  assert_ok(kgs_check_entries(&list));
  assert_true(kgs_next_entry(&list, &entry));
  assert_ok(kgs_read_vector(&entry, at));
  assert_true(at[0] == 1.5 && at[1] == M_PI && at[2] == 0);
  while (kgs_next_entry(&list, &entry)) {
    KgsExpression *formula;
    assert_ok(kgs_read_formula(&entry, &formula));
    assert_string_equal(entry.name, entry.index == 1 ? "left" : "");
    assert_near(kgs_evaluate(formula, &(KgsSite){0}), entry.index + 2, 0);
    kgs_expression_destroy(formula);
  }
  assert_int_equal(entry.index, 2);
}

TEST(constants_build_on_earlier_ones_and_hide_no_name) {
  KgsConstants constants;
  assert_ok(kgs_define("a=2; K = a*pi/4, n2x3=7", &constants));
  assert_near(kgs_constant(&constants, "k")->value, M_PI / 2, 0);
  double at[3];
  assert_ok(kgs_read_vector(
      &(KgsListEntry){&(KgsEntries){"", "", 1, &constants, 0}, .text = "n2x3"}, at));
  assert_near(at[0], 7, 0);
  const char *cases[][2] = {{"a=1; A=2", "-define, entry 2, A: defined twice"},
                            {"T=1", "-define, entry 1, T: formulas have this name"},
                            {"sin=1", "-define, entry 1, sin: formulas have"},
                            {"c=1", "-define, entry 1, c: formulas have"},
                            {"2a=1", "-define, entry 1, 2a: a name starts with a letter"},
                            {"a=b; b=1", "-define, entry 1, a: unknown name 'b'"},
                            {"a: 1", "-define, entry 1 (a): write NAME=VALUE"}};
  for (int i = 0; i < KGS_COUNT(cases); i++)
    assert_refused(kgs_define(cases[i][0], &constants), cases[i][1]);
}

TEST(a_higher_definition_takes_the_place_of_a_lower_one) {
  const char *cases[][3] = {{"a=1; k=2*a", "b = k, A=3", "A=3; k=2*a; b=k"},
                            {NULL, " a = 1;", "a=1"},
                            {"a=1", "a=2 a=3", "a=2; a=3"},
                            {"a=1", "b", "b"},
                            {"b", "a=1", "b"}};
  for (int i = 0; i < KGS_COUNT(cases); i++) {
    char *merged = kgs_merge_definitions(cases[i][0], cases[i][1]);
    assert_string_equal(merged, cases[i][2]);
    free(merged);
  }
}

TESTS(cmocka_unit_test(a_higher_definition_takes_the_place_of_a_lower_one),
      cmocka_unit_test(a_list_means_the_same_however_it_is_typed),
      cmocka_unit_test(a_refusal_names_the_option_the_entry_and_the_key),
      cmocka_unit_test(an_entry_may_be_a_vector_or_a_formula),
      cmocka_unit_test(constants_build_on_earlier_ones_and_hide_no_name))
