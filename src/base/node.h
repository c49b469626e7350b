/* What Linux tells of this node, above all how much memory it can still give. It kills a process
 * that touches too much, long after malloc said yes, so ask before allocating. */
#pragma once

#include "base/text.h"

/* This node's name. */
KgsLabel kgs_host(void);

/* What cannot be seen is 0 or empty. */
typedef struct {
  long parent;
  KgsLabel name;   /* cut to 15 bytes */
  KgsLabel output; /* where stdout leads: a path, or a name such as pipe:[7] */
} KgsProcess;

KgsProcess kgs_process(long id);

/* The bytes that this process holds now. */
double kgs_resident_bytes(void);

/* The bytes that the node, or the tightest cgroup around this process, can still give. Infinite
 * where the system does not tell. `root` is "" outside tests. */
double kgs_available_bytes(const char *root, const char **limited_by);

/* Collective. Fails, with the figures, unless every rank can have `bytes` more. */
KgsStatus kgs_require_memory(MPI_Comm comm, double bytes);
