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
  int64_t count = (int64_t)t->waiting.length;
  t->waiting.length = 0;
  return count > 0 ? kgs_growing_add(&t->file, t->waiting.data, count) : KGS_OK;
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

/* Rows up to `last_step` were on the disk before its checkpoint was, so only a later one can be
 * torn. Sets *fault if a line is left out that is neither later nor torn. */
static KgsStatus take_rows(KgsTable *t, KgsCsvReader *old, int64_t last_step, const char **fault) {
  int due = count_columns(old->line.data), columns;
  for (int64_t latest = -1; kgs_csv_next(old);) {
    int64_t step = kgs_csv_step(old, &columns);
    if (step < 0 || columns != due) {
      if (old->is_whole) *fault = "has lines that are not its rows";
    } else if (step <= last_step && step < latest) {
      *fault = "has its rows out of order";
    } else if (step <= last_step) {
      t->last_step = step;
      KGS_TRY(add_line(t, old->line.data));
    }
    latest = kgs_max(latest, step);
  }
  return KGS_OK;
}

static KgsStatus take_over(KgsTable *t, const char *header, int64_t last_step) {
  const KgsGrowingFile *l = &t->file;
  KgsCsvReader old = kgs_csv_open(kgs_in_folder(l->folder, l->name.text).path.text);
  const char *fault = NULL;
  KgsStatus status = KGS_OK;
  if (strcmp(old.line.data, header) == 0)
    status = take_rows(t, &old, last_step, &fault);
  else if (old.line.length > 0)
    fault = "has other columns than this launch writes";
  if (!kgs_csv_close(&old)) fault = "cannot be read";
  KGS_TRY(status);
  return fault ? kgs_set_aside(l->folder, l->name.text, fault) : KGS_OK;
}

KgsStatus kgs_table_open(KgsTable *t, KgsFolder *folder, const char *name, const char *header,
                         int64_t last_step) {
  *t = (KgsTable){.last_write = -INFINITY, .last_step = -1};
  KGS_TRY(kgs_growing_open(&t->file, folder, name));
  KGS_TRY(add_line(t, header));
  if (kgs_folder_has(folder, name)) KGS_TRY(take_over(t, header, last_step));
  KGS_TRY(flush(t));
  return kgs_growing_publish(&t->file);
}

KgsStatus kgs_table_rewind(KgsFolder *folder, const char *name, int64_t last_step,
                           int64_t *last_row) {
  KgsCsvReader old = kgs_csv_open(kgs_in_folder(folder, name).path.text);
  char *header = kgs_format("%s", old.line.data);
  kgs_csv_close(&old);
  KgsTable table = {.last_step = -1};
  bool is_ours = kgs_is_finished_file(folder, name);
  KgsStatus status = is_ours ? kgs_table_open(&table, folder, name, header, last_step) : KGS_OK;
  *last_row = table.last_step;
  kgs_table_close(&table);
  free(header);
  return status;
}

KgsStatus kgs_table_add(KgsTable *t, int64_t step, const char *rows) {
  if (step == t->last_step) return KGS_OK;
  t->last_step = step;
  kgs_append_bytes(&t->waiting, rows, strlen(rows));
  double now = kgs_now();
  if (t->waiting.length < MOST_WAITING && now - t->last_write < LONGEST_WAIT) return KGS_OK;
  t->last_write = now;
  return flush(t);
}

KgsStatus kgs_table_sync(KgsTable *t) {
  KGS_TRY(flush(t));
  return kgs_growing_sync(&t->file);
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
