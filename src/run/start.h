#pragma once

#include "run/claim.h"
#include "schemes/stepper.h"

/* Collective. Makes the space and the state that a launch starts from: the claim's checkpoint, or
 * else the initial state. Touches no file. The caller destroys stepper->step.space, even on
 * failure. */
KgsStatus kgs_start(const KgsSettings *settings, const KgsClaim *claim, KgsStepper *stepper);
