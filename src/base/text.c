#include "base/text.h"

#include "base/memory.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Lengthens the text by `count` bytes and returns the first of them. */
static char *extend(KgsText *text, size_t count) {
  if (!text->data || text->length + count >= text->capacity) {
    text->capacity = 2 * (text->length + count) + 1;
    text->data = kgs_resize(text->data, text->capacity);
  }
  text->length += count;
  text->data[text->length] = '\0';
  return text->data + text->length - count;
}

/* A short piece is formatted only once, as that is much of the cost of a row of a table. */
KGS_PRINTF(2, 0) static void append_list(KgsText *text, const char *format, va_list args) {
  char piece[256];
  va_list copy;
  va_copy(copy, args);
  size_t count = (size_t)vsnprintf(piece, sizeof piece, format, copy);
  va_end(copy);
  if (count < sizeof piece)
    kgs_append_bytes(text, piece, count);
  else
    vsnprintf(extend(text, count), count + 1, format, args);
}

void kgs_append(KgsText *text, const char *format, ...) {
  va_list args;
  va_start(args, format);
  append_list(text, format, args);
  va_end(args);
}

void kgs_append_bytes(KgsText *text, const char *bytes, size_t count) {
  memcpy(extend(text, count), bytes, count);
}

char *kgs_format(const char *format, ...) {
  KgsText text = {0};
  va_list args;
  va_start(args, format);
  append_list(&text, format, args);
  va_end(args);
  return text.data;
}

void kgs_share_string(MPI_Comm comm, char **string) {
  bool root = kgs_rank(comm) == 0;
  int size = root && *string ? (int)strlen(*string) + 1 : 0;
  MPI_Bcast(&size, 1, MPI_INT, 0, comm);
  if (!root) {
    free(*string);
    *string = size > 0 ? kgs_zeroed((size_t)size) : NULL;
  }
  if (size > 0) MPI_Bcast(*string, size, MPI_CHAR, 0, comm);
}

size_t kgs_starts_with(const char *text, const char *prefix) {
  size_t length = strlen(prefix);
  return strncmp(text, prefix, length) == 0 ? length : 0;
}

size_t kgs_dash_length(const char *text) {
  static const char *const dashes[] = {"-", "\u2010", "\u2011", "\u2013", "\u2014", "\u2212"};
  size_t length = 0;
  for (int i = 0; i < KGS_COUNT(dashes) && !length; i++) length = kgs_starts_with(text, dashes[i]);
  return length;
}

size_t kgs_blank_length(const char *text) {
  static const char *const wide[] = {"\u00a0", "\u200b", "\u202f", "\u3000"};
  size_t length = *text && (unsigned char)*text <= ' ';
  for (int i = 0; i < KGS_COUNT(wide) && !length; i++) length = kgs_starts_with(text, wide[i]);
  return length;
}

size_t kgs_utf8_length(const char *text) {
  unsigned char lead = (unsigned char)text[0];
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (size_t i = 1; i < length; i++)
    if ((text[i] & 0xC0) != 0x80) return 0;
  return length;
}

KgsLabel kgs_label(const char *format, ...) {
  KgsLabel label;
  va_list args;
  va_start(args, format);
  vsnprintf(label.text, sizeof label.text, format, args);
  va_end(args);
  return label;
}

static KgsLabel fewest_digits(double x) {
  for (int digits = 15; digits < 17; digits++) {
    KgsLabel label = kgs_label("%.*g", digits, x);
    if (strtod(label.text, NULL) == x) return label;
  }
  return kgs_label("%.17g", x);
}

/* A caller of the library may have a locale with a decimal comma. */
KgsLabel kgs_show_number(double x) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", NULL), callers = uselocale(plain);
  KgsLabel label = fewest_digits(x);
  uselocale(callers);
  if (plain) freelocale(plain);
  return label;
}

KgsLabel kgs_show_numbers(const double *numbers, int count) {
  KgsLabel list = {""};
  for (int i = 0; i < count; i++)
    list = kgs_label("%s%s%s", list.text, i ? "," : "", kgs_show_number(numbers[i]).text);
  return list;
}

KgsLabel kgs_show_bytes(double bytes) {
  static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  int unit = 0;
  for (; bytes >= 999.5 && unit + 1 < KGS_COUNT(units); unit++) bytes /= 1000;
  return kgs_label("%.3g %s", bytes, units[unit]);
}

KgsLabel kgs_show_seconds(double seconds) {
  if (seconds < 0.9995e-3) return kgs_label("%.3g µs", seconds * 1e6);
  if (seconds < 0.9995) return kgs_label("%.3g ms", seconds * 1e3);
  if (seconds < 120) return kgs_label("%.3g s", seconds);
  double minutes = round(seconds / 60), hours = floor(minutes / 60), days = floor(hours / 24);
  if (hours < 1) return kgs_label("%.0f min", minutes);
  if (days < 2) return kgs_label("%.0f h %.0f min", hours, fmod(minutes, 60));
  return kgs_label("%.0f d %.0f h", days, fmod(hours, 24));
}

KgsLabel kgs_show_excerpt(const char *text) {
  enum { LONGEST = 72 };
  KgsLabel label = {""};
  size_t at = 0;
  while (text[at] && at < LONGEST) {
    size_t length = kgs_utf8_length(text + at);
    if (length == 0 || (unsigned char)text[at] < ' ') {
      label.text[at++] = '?';
    } else {
      memcpy(label.text + at, text + at, length);
      at += length;
    }
  }
  return text[at] ? kgs_label("%.100s...", label.text) : label;
}
