/* A stand-in for the error of a step that takes no transform, to tell when a probe is due. */
#pragma once

#include "schemes/stepper.h"

/* Collective. The share of the H¹ norm in modes that turn fast against the step in use: a mode that
 * turns by the angle ν counts with min(1, ν/3π)⁶. Only its changes mean anything. */
double kgs_exposure(KgsStepper *stepper);

/* The angle by which a mode turns, over τK: α for ψ, and up to ½ for u beside its carrier. */
static inline double kgs_pace(const KgsModel *model) { return fmax(fabs(model->alpha), 0.5); }
