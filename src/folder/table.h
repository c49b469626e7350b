/* A CSV file of the run's folder, to which rows are added as the run goes on. A row is numbers, of
 * which the first is its step. A step may have several rows. Local: only rank 0 keeps tables. */
#pragma once

#include "folder/growing_file.h"

typedef struct {
  KgsGrowingFile file;
  KgsText waiting;   /* rows that come in quick succession are written together */
  double last_write; /* by kgs_now */
  int64_t last_step; /* of the last row, or −1 */
} KgsTable;

/* Creates the table with the line `header`, and takes over the rows up to `last_step` from the file
 * of that name, even if a spreadsheet has saved it. A file with other columns, or with anything
 * else that is not taken over, is set aside with a warning. Close the table even after a failure.
 */
KgsStatus kgs_table_open(KgsTable *table, KgsFolder *folder, const char *name, const char *header,
                         int64_t last_step);

/* Drops the rows after `last_step` from a table that is not written any more, if there is one. Sets
 * the step of the last row that is left, or −1. */
KgsStatus kgs_table_rewind(KgsFolder *folder, const char *name, int64_t last_step,
                           int64_t *last_row);

/* Adds all the rows of a step, each with its line end. A step that has rows is passed over. */
KgsStatus kgs_table_add(KgsTable *table, int64_t step, const char *rows);

/* Waits until the rows are on the disk. Call it before a checkpoint. */
KgsStatus kgs_table_sync(KgsTable *table);

/* The most room on the disk: a number has up to 25 characters, and the file has a twin. */
static inline double kgs_table_bytes(double rows, double columns) {
  return 2 * 25 * rows * columns;
}

/* Accepts a zeroed table. */
void kgs_table_close(KgsTable *table);
