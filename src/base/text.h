/* Strings that grow, and numbers as people read them. */
#pragma once

#include "base/status.h"

#include <stddef.h>

/* Start from {0} and free `data`, which is NUL-terminated after the first append. */
typedef struct {
  char *data;
  size_t length, capacity;
} KgsText;

void kgs_append(KgsText *text, const char *format, ...) KGS_PRINTF(2, 3);
void kgs_append_bytes(KgsText *text, const char *bytes, size_t count);

/* A new string, which the caller frees. */
char *kgs_format(const char *format, ...) KGS_PRINTF(1, 2) __attribute__((returns_nonnull));

/* Collective. Gives every rank its own copy of rank 0's string, which may be NULL. */
void kgs_share_string(MPI_Comm comm, char **string);

/* The length of `prefix` if `text` starts with it, else 0. */
size_t kgs_starts_with(const char *text, const char *prefix);

/* The length of the hyphen, pasted dash or minus sign that starts `text`, else 0. */
size_t kgs_dash_length(const char *text);

/* The length of the blank that starts `text`, else 0: a space or control character, or one of
 * the spaces that come with text from a web page. */
size_t kgs_blank_length(const char *text);

/* The length of the valid UTF-8 character that starts `text`, else 0. */
size_t kgs_utf8_length(const char *text);

/* A short string by value, for use as an argument: printf("%s", kgs_show_bytes(n).text). */
typedef struct {
  char text[160];
} KgsLabel;

KgsLabel kgs_label(const char *format, ...) KGS_PRINTF(1, 2);

/* The fewest digits that read back as exactly x. */
KgsLabel kgs_show_number(double x);
KgsLabel kgs_show_numbers(const double *numbers, int count); /* with commas */
KgsLabel kgs_show_bytes(double bytes);
KgsLabel kgs_show_seconds(double seconds);

/* A user's text, cut short and with control characters hidden, to quote in a message. */
KgsLabel kgs_show_excerpt(const char *text);
