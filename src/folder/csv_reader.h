/* Reads a table as kgs wrote it, or as an editor or a spreadsheet saved it: with a byte-order mark,
 * with CR or CRLF line ends, or with semicolons and decimal commas. Local. */
#pragma once

#include "base/files.h"
#include "folder/rewind.h"

#include <stdio.h>

typedef struct {
  FILE *file; /* NULL if it cannot be opened */
  bool has_semicolons;
  KgsText line;  /* the last one read, as kgs would write it, without its end */
  bool is_whole; /* it had its end, and no hole that a crash left */
} KgsCsvReader;

/* Reads the header into `line`. */
KgsCsvReader kgs_csv_open(const char *path);

/* Reads the next line that is not empty, if there is one. */
bool kgs_csv_next(KgsCsvReader *rows);

/* The step and time that start a line, with the step −1 unless it is a row of numbers. Sets how
 * many cells it has. */
KgsInstant kgs_row_instant(const KgsText *line, int *columns);

/* False if the file could not be read. */
bool kgs_csv_close(KgsCsvReader *rows);
