/* The exchange that overlaps with a sweep, private to src/spectral.
 *
 * A parcel is a matrix of cells, one for each tile and plane, or each four planes if it is
 * upright. A letter holds a stretch of cells of one parcel, from all the arrays that the sweep
 * sends, and leaves as soon as the sweep has filled them. The other rank's letter with the same
 * cells takes their place. So the exchange needs no second array, and uses both directions of a
 * link at once.
 *
 * Only a few letters are under way at a time, and the rest wait in their arrays, so the sweep never
 * waits for the network before its end. All ranks order their letters alike, so the oldest one can
 * always be delivered. */
#pragma once

#include "spectral/sweep.h"

/* Of space->letters, in doubles. */
int64_t kgs_letters_size(const KgsLayout *layout);

/* Release it with free(). */
KgsPost *kgs_post_create(const KgsSpace *space);

void kgs_post_begin(KgsPost *post, const KgsSweep *sweep);

/* Sends and takes in what it can, now that so many planes or tiles are finished. Never waits. */
void kgs_post_advance(KgsPost *post, int64_t finished);

void kgs_post_finish(KgsPost *post);
