#include "folder/csv_reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static void use_commas(char *line) {
  for (char *c = line; *c; c++)
    if (*c == ';' || *c == ',') *c = *c == ';' ? ',' : '.';
}

static int read_line(KgsCsvReader *r) {
  char piece[256];
  size_t count = 0;
  int c;
  while ((c = getc_unlocked(r->file)) != EOF && c != '\n' && c != '\r') {
    piece[count++] = (char)c;
    if (count == sizeof piece) kgs_append_bytes(&r->line, piece, count);
    count %= sizeof piece;
  }
  kgs_append_bytes(&r->line, piece, count);
  return c;
}

bool kgs_csv_next(KgsCsvReader *r) {
  r->line.length = 0;
  int end = r->file ? '\n' : EOF;
  while (end != EOF && r->line.length == 0) end = read_line(r);
  if (r->line.length == 0) return false;
  r->is_whole = end != EOF && strlen(r->line.data) == r->line.length;
  if (r->has_semicolons) use_commas(r->line.data);
  return true;
}

KgsCsvReader kgs_csv_open(const char *path) {
  KgsCsvReader r = {.file = fopen(path, "re")};
  kgs_append_bytes(&r.line, "", 0);
  if (!kgs_csv_next(&r)) return r;
  size_t mark = kgs_starts_with(r.line.data, "\uFEFF");
  r.line.length -= mark;
  memmove(r.line.data, r.line.data + mark, r.line.length + 1);
  r.has_semicolons = kgs_starts_with(r.line.data, "step;");
  if (r.has_semicolons) use_commas(r.line.data);
  return r;
}

KgsInstant kgs_row_instant(const KgsText *line, int *columns) {
  const char *text = line->data;
  char *end;
  int64_t step = strtoll(text, &end, 10);
  *columns = 1;
  for (const char *c = text; (c = strchr(c, ',')); c++) ++*columns;
  bool has_numbers = strspn(text, "0123456789+-.,eEinfa") == line->length; // also inf and nan
  bool is_row = has_numbers && isdigit((unsigned char)*text) && *end == ',';
  return is_row ? (KgsInstant){step, strtod(end + 1, NULL)} : (KgsInstant){.step = -1};
}

bool kgs_csv_close(KgsCsvReader *r) {
  bool read = r->file && !ferror(r->file);
  if (r->file) fclose(r->file);
  free(r->line.data);
  return read;
}
