#include "options/tokens.h"

#include "base/memory.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

void kgs_tokens_add(KgsTokens *tokens, const char *text, bool quoted, int line) {
  if (tokens->count == tokens->capacity) {
    tokens->capacity = 2 * tokens->capacity + 16;
    tokens->at = kgs_resize(tokens->at, (size_t)tokens->capacity * sizeof(KgsToken));
  }
  tokens->at[tokens->count++] = (KgsToken){kgs_format("%s", text), quoted, line};
}

void kgs_tokens_clear(KgsTokens *tokens) {
  for (int w = 0; w < tokens->count; w++) free(tokens->at[w].text);
  free(tokens->at);
  *tokens = (KgsTokens){0};
}

static bool ends_line(const char *at) { return *at == '\0' || *at == '\n'; }

/* A shell's backslash at the end of a line counts as a blank. */
static size_t blank_length(const char *at) {
  if (ends_line(at)) return 0;
  return *at == '\\' && ends_line(at + 1) ? 1 : kgs_blank_length(at);
}

static const struct Quotes {
  const char *open, *close;
} quotes[] = {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}};

static const struct Quotes *quotes_at(const char *at) {
  for (int q = 0; q < KGS_COUNT(quotes); q++)
    if (kgs_starts_with(at, quotes[q].open)) return &quotes[q];
  return NULL;
}

static KgsStatus take_character(const char **at, KgsText *word) {
  size_t length = kgs_utf8_length(*at);
  if (!length)
    return KGS_REFUSE("the byte 0x%02X is not UTF-8, and its meaning depends on a code page; save "
                      "the file as UTF-8",
                      (unsigned char)**at);
  kgs_append_bytes(word, *at, length);
  *at += length;
  return KGS_OK;
}

static bool take_escape(const char **at, KgsText *word) {
  const char *s = *at;
  if (s[0] != '\\') return false;
  bool hex = s[1] == 'x' && isxdigit((unsigned char)s[2]) && isxdigit((unsigned char)s[3]);
  char byte = (char)(hex ? strtol((char[]){s[2], s[3], '\0'}, NULL, 16) : s[1]);
  if (hex ? byte == '\0' : byte != '"' && byte != '\\') return false;
  kgs_append_bytes(word, &byte, 1);
  *at += hex ? 4 : 2;
  return true;
}

static KgsStatus take_quoted(const char **at, const struct Quotes *q, KgsText *word) {
  *at += strlen(q->open);
  while (!kgs_starts_with(*at, q->close)) {
    if (ends_line(*at)) return KGS_REFUSE("the quote %s is never closed", q->open);
    if (q != &quotes[0] || !take_escape(at, word)) KGS_TRY(take_character(at, word));
  }
  *at += strlen(q->close);
  return KGS_OK;
}

/* A quote opens at the start of a word or after `=`; elsewhere it is an apostrophe. A `#` within a
 * word starts a comment only if a blank follows, so that run#2 stays a name. */
static KgsStatus take_word(const char **at, KgsText *word) {
  const char *start = *at;
  while (!ends_line(*at) && !blank_length(*at)) {
    if (**at == '#' && blank_length(*at + 1)) break;
    const struct Quotes *q = *at == start || (*at)[-1] == '=' ? quotes_at(*at) : NULL;
    if (q) return take_quoted(at, q, word);
    KGS_TRY(take_character(at, word));
  }
  return KGS_OK;
}

/* A path such as $SCRATCH/run would become a folder of that very name. */
static KgsStatus check_variables(const char *start, const char *end) {
  for (const char *at = start; at < end && *start != '\''; at++)
    if (*at == '$' && (at == start || strchr("/=\"", at[-1])))
      return KGS_REFUSE("variables are not expanded in a file; give that option on the command "
                        "line, or put a real $ in single quotes");
  return KGS_OK;
}

KgsStatus kgs_tokenize(const char *text, KgsTokens *tokens) {
  int line = 1;
  for (const char *at = text; *at;) {
    if (*at == '\n') {
      at++;
      line++;
    } else if (*at == '#') {
      at += strcspn(at, "\n");
    } else if (blank_length(at)) {
      at += blank_length(at);
    } else {
      const char *start = at;
      KgsText word = {0};
      KgsStatus status = take_word(&at, &word);
      if (status == KGS_OK) status = check_variables(start, at);
      kgs_tokens_add(tokens, word.data ? word.data : "", quotes_at(start) != NULL, line);
      free(word.data);
      if (status != KGS_OK) return KGS_REFUSE("line %d: %s", line, kgs_error_message());
    }
  }
  return KGS_OK;
}

void kgs_append_token(KgsText *text, const char *word) {
  bool plain = *word && *word != '-';
  for (const char *c = word; *c; c++)
    plain = plain && (isalnum((unsigned char)*c) || strchr("_./-", *c));
  kgs_append(text, "%s", plain ? word : "\"");
  if (plain) return;
  for (size_t length; *word; word += length) {
    length = kgs_utf8_length(word);
    if (!length || (unsigned char)*word < ' ' || *word == '$' || kgs_starts_with(word, "\uFEFF")) {
      kgs_append(text, "\\x%02X", (unsigned char)*word);
      length = 1;
    } else {
      kgs_append(text, "%s%.*s", strchr("\"\\", *word) ? "\\" : "", (int)length, word);
    }
  }
  kgs_append(text, "\"");
}

/* By the byte-order mark, or by the zero byte beside a first character that is ASCII. */
static const char *wide_encoding(const KgsText *bytes) {
  const unsigned char *b = (const unsigned char *)bytes->data;
  if (bytes->length >= 4 && memcmp(b, "\xFF\xFE\0\0", 4) == 0) return "UTF-32LE";
  if (bytes->length >= 4 && memcmp(b, "\0\0\xFE\xFF", 4) == 0) return "UTF-32BE";
  if (bytes->length < 2) return NULL;
  if ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1])) return "UTF-16LE";
  if ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1])) return "UTF-16BE";
  return NULL;
}

static KgsStatus to_utf8(KgsText *bytes, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return KGS_REFUSE("it is %s; save it as UTF-8", encoding);
  size_t capacity = 2 * bytes->length + 1, left = bytes->length, room = capacity - 1;
  char *converted = kgs_zeroed(capacity), *in = bytes->data, *out = converted;
  bool ok = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
  iconv_close(converter);
  free(bytes->data);
  *bytes = (KgsText){converted, (size_t)(out - converted), capacity};
  return ok ? KGS_OK : KGS_REFUSE("it is not valid %s; save it as UTF-8", encoding);
}

KgsStatus kgs_decode(KgsText *text) {
  const char *encoding = wide_encoding(text);
  if (encoding) KGS_TRY(to_utf8(text, encoding));
  if (strlen(text->data) < text->length) return KGS_REFUSE("it is not a text file");
  char *to = text->data;
  for (const char *from = text->data; *from; from++) {
    if (kgs_starts_with(from, "\uFEFF")) // also within, where files were joined
      from += 2;
    else if (from[0] != '\r' || from[1] != '\n')
      *to++ = (char)(*from == '\r' ? '\n' : *from);
  }
  *to = '\0';
  text->length = (size_t)(to - text->data);
  return KGS_OK;
}
