#include "folder/table.h"

#include "base/numbers.h"
#include "base/profile.h"
#include "folder/contents.h"
#include "folder/csv_reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WAITING = 1 << 16 };
static const double LONGEST_WAIT = 0.1;

static KgsStatus flush(KgsTable *t) {
  if (t->waiting.length == 0) return KGS_OK;
  KGS_TRY(kgs_growing_add(&t->file, t->waiting.data, (int64_t)t->waiting.length));
  t->waiting.length = 0;
  return KGS_OK;
}

static KgsStatus add_line(KgsTable *t, const char *line) {
  kgs_append_bytes(&t->waiting, line, strlen(line));
  kgs_append_bytes(&t->waiting, "\n", 1);
  return t->waiting.length >= MOST_WAITING ? flush(t) : KGS_OK;
}

static int count_columns(const char *header) {
  int columns = 1;
  bool quoted = false;
  for (const char *c = header; *c; c++) {
    quoted ^= *c == '"';
    columns += *c == ',' && !quoted;
  }
  return columns;
}

/* A spreadsheet keeps 15 digits of a time. */
static bool stays(KgsInstant row, const KgsRewind *rewind) {
  KgsInstant end = rewind->end;
  return !kgs_is_after(row, (KgsInstant){end.step, end.t + 1e-14 * fabs(end.t)});
}

/* The rows that stay were on the disk before their checkpoint was, so only a later one can be torn.
 * Sets *fault if a line is left out that is neither later nor torn. */
static KgsStatus take_rows(KgsTable *t, KgsCsvReader *old, const KgsRewind *rewind,
                           const char **fault) {
  int due = count_columns(old->line.data), columns;
  for (KgsInstant latest = {.step = -1}; kgs_csv_next(old);) {
    KgsInstant row = kgs_row_instant(&old->line, &columns);
    if (row.step < 0 || columns != due) {
      if (old->is_whole) *fault = "has lines that are not its rows";
    } else if (stays(row, rewind) && kgs_is_after(latest, row)) {
      *fault = "has its rows out of order";
    } else if (stays(row, rewind)) {
      t->last = row;
      KGS_TRY(add_line(t, old->line.data));
    }
    if (kgs_is_after(row, latest)) latest = row;
  }
  return KGS_OK;
}

/* Those that the file lacks. */
static KgsStatus take_noted_rows(KgsTable *t, int due, const KgsRewind *rewind) {
  KgsInstant written = t->last;
  KgsText line = {0};
  KgsStatus status = KGS_OK;
  for (const char *at = rewind->note;
       status == KGS_OK && (at = kgs_noted(at, t->file.name.text));) {
    int columns;
    line.length = 0;
    kgs_append_bytes(&line, at, strcspn(at, "\n"));
    KgsInstant row = kgs_row_instant(&line, &columns);
    if (columns != due || !kgs_is_after(row, written) || !stays(row, rewind)) continue;
    t->last = row;
    status = add_line(t, line.data);
  }
  free(line.data);
  return status;
}

static KgsStatus take_over(KgsTable *t, const char *header, const KgsRewind *rewind) {
  const KgsGrowingFile *file = &t->file;
  KgsCsvReader old = kgs_csv_open(kgs_in_folder(file->folder, file->name.text).path.text);
  const char *fault = NULL;
  KgsStatus status = KGS_OK;
  bool fits = strcmp(old.line.data, header) == 0;
  if (fits)
    status = take_rows(t, &old, rewind, &fault);
  else if (old.line.length > 0)
    fault = "has other columns than this launch writes";
  if (!kgs_csv_close(&old)) fault = "cannot be read";
  KGS_TRY(status);
  if (fits) KGS_TRY(take_noted_rows(t, count_columns(header), rewind));
  return fault ? kgs_set_aside(file->folder, file->name.text, fault) : KGS_OK;
}

KgsStatus kgs_table_open(KgsTable *t, KgsFolder *folder, const char *name, const char *header,
                         const KgsRewind *rewind) {
  *t = (KgsTable){.last_write = -INFINITY, .last.step = -1};
  KGS_TRY(kgs_growing_open(&t->file, folder, name));
  KGS_TRY(add_line(t, header));
  if (kgs_folder_has(folder, name)) KGS_TRY(take_over(t, header, rewind));
  KGS_TRY(flush(t));
  return kgs_growing_publish(&t->file);
}

KgsStatus kgs_table_rewind(KgsFolder *folder, const char *name, const KgsRewind *rewind,
                           int64_t *last_step) {
  KgsCsvReader old = kgs_csv_open(kgs_in_folder(folder, name).path.text);
  char *header = kgs_format("%s", old.line.data);
  kgs_csv_close(&old);
  KgsTable table = {.last.step = -1};
  bool is_ours = kgs_is_finished_file(folder, name);
  KgsStatus status = is_ours ? kgs_table_open(&table, folder, name, header, rewind) : KGS_OK;
  *last_step = table.last.step;
  kgs_table_close(&table);
  free(header);
  return status;
}

KgsStatus kgs_table_add(KgsTable *t, const char *rows) {
  kgs_append_bytes(&t->waiting, rows, strlen(rows));
  double now = kgs_now();
  if (t->waiting.length < MOST_WAITING && now - t->last_write < LONGEST_WAIT) return KGS_OK;
  t->last_write = now;
  return flush(t);
}

KgsStatus kgs_table_sync(KgsTable *t) {
  if (!t->file.folder) return KGS_OK;
  KGS_TRY(flush(t));
  return kgs_growing_sync(&t->file);
}

void kgs_table_note(const KgsTable *t, KgsText *note) {
  for (size_t at = 0, length; at < t->waiting.length; at += length + 1) {
    length = strcspn(t->waiting.data + at, "\n");
    kgs_append(note, "%s %.*s\n", t->file.name.text, (int)length, t->waiting.data + at);
  }
}

void kgs_table_close(KgsTable *t) {
  if (t->waiting.length > 0 && t->file.file >= 0) { // the run has failed, and keeps its message
    char *message = kgs_format("%s", kgs_error_message());
    flush(t);
    kgs_set_message("%s", message);
    free(message);
  }
  kgs_growing_close(&t->file);
  free(t->waiting.data);
  *t = (KgsTable){0};
}
