/* The columns of diagnostics.csv. Local. */
#pragma once

#include "folder/table.h"

/* As kgs_table_open and kgs_table_add. */
KgsStatus kgs_diagnostics_open(KgsTable *table, KgsFolder *folder, int dim, int64_t last_step);
KgsStatus kgs_diagnostics_add(KgsTable *table, int dim, int64_t step, double t,
                              const KgsInvariants *invariants);
