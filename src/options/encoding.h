/* Options files as editors save them. */
#pragma once

#include "base/text.h"

enum { KGS_LARGEST_OPTIONS_FILE = 1000000 };

/* Turns the bytes into text with plain newlines: from UTF-16 or UTF-32 to UTF-8, and without a
 * byte-order mark. Bytes of an 8-bit code page pass, since they may stand in a comment. */
KgsStatus kgs_decode(KgsText *bytes);
