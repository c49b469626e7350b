/* Respells an expression for muParser, and refuses what muParser would misread. */
#pragma once

#include "formulas/expression.h"

enum { KGS_LONGEST_UNSPACED = 16 };
enum {
  KGS_SPELLING_ROOM = KGS_LONGEST_EXPRESSION / KGS_LONGEST_UNSPACED + KGS_LONGEST_EXPRESSION + 1
};

typedef struct {
  const char *typed;
  char text[KGS_SPELLING_ROOM];
  int origin[KGS_SPELLING_ROOM]; /* for each byte of `text`, where it is in `typed` */
  int length;
} KgsSpelling;

bool kgs_in_name(char byte);

KgsStatus kgs_respell(const char *typed, KgsSpelling *spelling);

/* At each token, muParser reads on to the next space, digit or bracket. A space after an operator
 * now and then keeps its time linear. */
void kgs_space_out(const KgsSpelling *spelling, KgsSpelling *spaced);

/* Refuses with `reason`, and shows the typed text with a caret under its byte `at`. */
KgsStatus kgs_refuse_at(const char *typed, int at, const char *reason);
