/* The room that a run takes on the disk. */
#pragma once

#include "run/claim.h"

/* In bytes. */
typedef struct {
  double snapshot, checkpoint; /* one of each */
  double total;                /* the most that the whole run holds at one time */
} KgsDiskNeeds;

KgsDiskNeeds kgs_disk_needs(const KgsSettings *settings, const KgsClaim *claim);

/* Warns if the disk has no room for the rest of the run. It is no refusal, because a file system
 * may compress, and a user may move snapshots away as they come. */
void kgs_warn_about_disk(const KgsSettings *settings, const KgsClaim *claim);
