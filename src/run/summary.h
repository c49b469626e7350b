/* What a run will do and cost, told before it starts. */
#pragma once

#include "run/claim.h"

void kgs_print_summary(const KgsSettings *settings, const KgsClaim *claim, int ranks);

/* Warns when ranks would sit idle, and suggests counts that divide the grid. */
void kgs_warn_about_slabs(MPI_Comm comm, const KgsGrid *grid, int ranks);

/* Collective. Warns when a rank has fewer cores than threads. */
void kgs_warn_about_cores(MPI_Comm comm, int threads);

/* -dry_run: the summary, with slabs, memory and disk use. Allocates and writes nothing. */
KgsStatus kgs_dry_run(const KgsSettings *settings, const KgsClaim *claim, int ranks);
