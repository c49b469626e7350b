/* What a run will do and cost, told before it starts. */
#pragma once

#include "run/claim.h"

/* The clock from which the launch starts. */
KgsClock kgs_first_clock(const KgsSettings *settings, const KgsClaim *claim);

/* The memory that a rank will take, beyond what it holds at the start. */
double kgs_run_bytes(const KgsSettings *settings, const KgsClaim *claim, int ranks, int rank);

void kgs_print_summary(const KgsSettings *settings, const KgsClaim *claim, int ranks);

/* Warns when ranks would sit idle, and suggests counts that divide the grid. */
void kgs_warn_about_slabs(MPI_Comm comm, const KgsGrid *grid, int ranks);

/* -dry_run: the summary, with slabs, memory and disk use. Allocates and writes nothing. */
KgsStatus kgs_dry_run(const KgsSettings *settings, const KgsClaim *claim, int ranks);
