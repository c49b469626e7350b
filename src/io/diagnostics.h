/* diagnostics.csv. None of this is collective. */
#pragma once

#include "base/files.h"

typedef struct {
  KgsPath path;
  int dim;
  int file;
  bool is_open;
  int64_t size;
  int64_t last_step; /* of the last row, or −1 */
} KgsDiagnostics;

/* Opens or creates the file, and drops the rows after `last_step`. */
KgsStatus kgs_diagnostics_open(const char *path, int dim, int64_t last_step, KgsDiagnostics *table);

/* Adds a whole row or nothing. A step that already has its row is passed over. */
KgsStatus kgs_diagnostics_add(KgsDiagnostics *table, int64_t step, double t,
                              const KgsInvariants *invariants);

/* Waits until the rows are on the disk. */
KgsStatus kgs_diagnostics_sync(const KgsDiagnostics *table);

/* Accepts a zeroed table. */
void kgs_diagnostics_close(KgsDiagnostics *table);
