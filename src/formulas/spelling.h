/* Respells an expression for muParser, and refuses what muParser would misread. */
#pragma once

#include "formulas/expression.h"

typedef struct {
  const char *typed;
  char text[KGS_LONGEST_EXPRESSION + 1];
  int origin[KGS_LONGEST_EXPRESSION + 1]; /* for each byte of `text`, where it is in `typed` */
  int length;
} KgsSpelling;

bool kgs_in_name(char byte);

KgsStatus kgs_respell(const char *typed, KgsSpelling *spelling);

/* Refuses with `reason`, and shows the typed text with a caret under its byte `at`. */
KgsStatus kgs_refuse_at(const char *typed, int at, const char *reason);
