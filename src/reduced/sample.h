/* A rank's part of a view, taken from its own slab of the fields. Nothing is sent anywhere. */
#pragma once

#include "formats/view.h"

/* The view's points that lie in this slab, counted as the view counts them. They are one stretch
 * of a frame, as only its last axis can be cut. An empty part has no count along any axis. */
KgsSlab kgs_view_part(const KgsView *view, const KgsSlab *slab);

/* The part's values of a quantity, as floats or doubles. They lie in a work array, and are good
 * until the next call or transform. */
const void *kgs_sample(const KgsView *view, KgsQuantity quantity, const KgsSpace *space);
