/* The box, the model and the time that a file states. Nothing here is collective. */
#pragma once

#include "input/axes.h"
#include "input/input.h"

/* Fills in the grid and its axes. Coordinates come before the attributes `length` and `origin`,
 * which xarray carries along unchanged when it crops or shifts a field. */
KgsStatus kgs_read_box(hid_t file, const KgsFileAxes *axes, bool reads_attributes, KgsInput *input);

/* Fills in c, the dispersion and t, each from a variable of one value, or else an attribute. */
KgsStatus kgs_read_constants(hid_t file, KgsInput *input);
