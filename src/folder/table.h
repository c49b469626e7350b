/* A CSV file of the run's folder, to which rows are added as the run goes on. A row is numbers, of
 * which the first two are its step and time. Local: only rank 0 keeps tables. */
#pragma once

#include "folder/growing_file.h"
#include "folder/rewind.h"

typedef struct {
  KgsGrowingFile file;
  KgsText waiting;   /* rows that come in quick succession are written together */
  double last_write; /* by kgs_now */
  KgsInstant last;   /* of the last row that was taken over, or with the step −1 */
} KgsTable;

/* Creates the table with the line `header`, and takes over the rows up to rewind->end from the file
 * of that name, even if a spreadsheet has saved it. A file with other columns, or with anything
 * else that is not taken over, is set aside with a warning. Close the table even after a failure.
 */
KgsStatus kgs_table_open(KgsTable *table, KgsFolder *folder, const char *name, const char *header,
                         const KgsRewind *rewind);

/* Drops the later rows from a table that is not written any more, if there is one. Sets the step of
 * the last row that is left, or −1. */
KgsStatus kgs_table_rewind(KgsFolder *folder, const char *name, const KgsRewind *rewind,
                           int64_t *last_step);

/* Adds all the rows of an instant, each with its line end. After a failure they go on waiting. */
KgsStatus kgs_table_add(KgsTable *table, const char *rows);

/* Waits until the rows are on the disk. Call it before a checkpoint. */
KgsStatus kgs_table_sync(KgsTable *table);

/* Adds the rows that could not be written to a checkpoint's note, where kgs_table_open finds them.
 */
void kgs_table_note(const KgsTable *table, KgsText *note);

/* The most room on the disk: a number has up to 25 characters, and the file has a twin. */
static inline double kgs_table_bytes(double rows, double columns) {
  return 2 * 25 * rows * columns;
}

/* Accepts a zeroed table, as kgs_table_sync and kgs_table_note do. */
void kgs_table_close(KgsTable *table);
