#pragma once

#include "run/claim.h"
#include "solver/solver.h"

/* The clock from which the launch starts. */
KgsClock kgs_first_clock(const KgsSettings *settings, const KgsClaim *claim);

/* The memory that a rank will take, beyond what it holds at the start. */
double kgs_run_bytes(const KgsSettings *settings, const KgsClaim *claim, int ranks, int rank);

/* Collective. Opens the solver with the state that a launch starts from: the claim's
 * checkpoint, or else the initial state. Touches no file. Close the solver even on failure. */
KgsStatus kgs_start(const KgsSettings *settings, const KgsClaim *claim, KgsSolver *solver);
