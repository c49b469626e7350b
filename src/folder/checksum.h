/* The checksum of a file is the sum, modulo 2⁶⁴, of a hash of each 8-byte word and its position.
 * So any rank can add any part of it, from memory or from the disk, and a change to one word
 * always shows. Offsets are multiples of 8, and zeros pad the last word. */
#pragma once

#include "base/files.h"

/* Of bytes in memory that belong at `offset` in the file. */
uint64_t kgs_checksum(const void *bytes, int64_t count, int64_t offset);

/* Adds that of the file's bytes from `start` up to `end`, as the disk has them and not as this node
 * remembers them. */
KgsStatus kgs_add_file_checksum(const KgsFile *file, int64_t start, int64_t end, uint64_t *sum);
