#include "options/encoding.h"

#include "base/memory.h"

#include <iconv.h>
#include <string.h>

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
