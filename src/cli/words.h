/* The words of a line in an options file: what a shell would have made of it. */
#pragma once

#include "base/text.h"

typedef struct {
  char *text;
  bool quoted; /* so it is a value, whatever it looks like */
  int line;    /* 0 on the command line */
} KgsWord;

/* Start from {0}. */
typedef struct {
  KgsWord *at;
  int count, capacity;
} KgsWords;

void kgs_words_add(KgsWords *words, const char *text, bool quoted, int line);
void kgs_words_clear(KgsWords *words);

/* Splits decoded text. `#` starts a comment. Quotes may be single, double or typographic, and
 * within double ones \", \\ and \xNN are escapes. A refusal starts with "line N". */
KgsStatus kgs_split_words(const char *text, KgsWords *words);

/* Appends `word`, quoted if need be, so that kgs_split_words gives it back byte for byte. */
void kgs_append_word(KgsText *text, const char *word);
