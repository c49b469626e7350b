#pragma once

#include "run/claim.h"
#include "stepping/health.h"

/* The clock from which the launch starts. */
KgsClock kgs_first_clock(const KgsSettings *settings, const KgsClaim *claim);

/* The memory that a rank will take, beyond what it holds at the start. */
double kgs_run_bytes(const KgsSettings *settings, const KgsClaim *claim, int ranks, int rank);

/* Collective. Makes the space and the state that a launch starts from: the claim's checkpoint, or
 * else the initial state. Touches no file. The caller destroys stepper->step.space, even on
 * failure. */
KgsStatus kgs_start(const KgsSettings *settings, const KgsClaim *claim, KgsStepper *stepper,
                    KgsHealth *health);
