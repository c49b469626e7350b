/* What users are told about the options. */
#pragma once

#include "options/table.h"

/* The option that `name` may be a slip for, or NULL if none is near. */
const KgsOption *kgs_nearest_option(const char *name);

/* The names of a KGS_CHOICE, with commas. */
KgsLabel kgs_list_choices(const KgsOption *option);

void kgs_print_help(MPI_Comm comm);
