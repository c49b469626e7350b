/* From the bytes of an options file to its words: what a shell would have made of each line. */
#pragma once

#include "base/text.h"

/* It bounds what kgs writes too. */
enum { KGS_LARGEST_OPTIONS_FILE = 100000000 };

/* Turns what an editor has saved into text with plain newlines: from UTF-16 or UTF-32 to UTF-8, and
 * without a byte-order mark. Bytes of an 8-bit code page pass, since they may stand in a comment.
 */
KgsStatus kgs_decode(KgsText *bytes);

typedef struct {
  char *text;
  bool quoted; /* so it is a value, whatever it looks like */
  int line;    /* 0 on the command line */
} KgsToken;

/* Start from {0}. */
typedef struct {
  KgsToken *at;
  int count, capacity;
} KgsTokens;

void kgs_tokens_add(KgsTokens *tokens, const char *text, bool quoted, int line);
void kgs_tokens_clear(KgsTokens *tokens);

/* Splits decoded text. `#` starts a comment. Quotes may be single, double or typographic, and
 * within double ones \", \\ and \xNN are escapes. A refusal starts with "line N". */
KgsStatus kgs_tokenize(const char *text, KgsTokens *tokens);

/* Appends `word`, quoted if need be, so that kgs_tokenize gives it back byte for byte. */
void kgs_append_token(KgsText *text, const char *word);
