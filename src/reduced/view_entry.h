/* The words of an entry of -views. Local. */
#pragma once

#include "formats/view.h"
#include "formulas/entries.h"

/* Sets *every to 0 if the entry has no period. */
KgsStatus kgs_view_read(const KgsListEntry *entry, const KgsGrid *grid, KgsView *view,
                        double *every);

/* The inverse of kgs_view_definition. */
KgsStatus kgs_view_from_definition(const char *definition, const KgsGrid *grid, KgsView *view);
