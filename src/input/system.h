/* The box, the model and the time that a file states. Nothing here is collective. */
#pragma once

#include "input/axes.h"
#include "input/input.h"

/* Fills in the grid and its axes. Coordinates come before the attributes `length` and `origin`,
 * which xarray carries along unchanged when it crops or shifts a field. */
KgsStatus kgs_read_box(hid_t file, const KgsFileAxes *axes, bool reads_attributes, KgsInput *input);

/* See kgs_input_setting. */
char *kgs_read_setting(hid_t file, const char *name, KgsSettingForm form);

/* From a variable of one value, or else an attribute. */
KgsStatus kgs_read_time(hid_t file, KgsInput *input);
