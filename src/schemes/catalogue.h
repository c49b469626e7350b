/* The schemes by name, and which of them suit which equations. All of it is local. */
#pragma once

#include "schemes/scheme.h"

/* Those that have a file of their own. */
extern const KgsScheme kgs_ua1, kgs_ua2, kgs_strang, kgs_limit;

/* The name of the scheme at `index` in the list, or NULL past the last. */
const char *kgs_scheme_name(int index);

/* NULL if there is none of that name, in any case. */
const KgsScheme *kgs_scheme(const char *name);

/* The names of the schemes that have all of the traits, with commas. */
KgsLabel kgs_schemes_with(unsigned traits);

/* The traits that a scheme needs for these equations. */
unsigned kgs_traits_for(const KgsModel *model);

/* Refuses equations that the scheme is not derived for. */
KgsStatus kgs_scheme_check(const KgsScheme *scheme, const KgsModel *model);

enum { KGS_MOST_CANDIDATES = 4 };

typedef struct {
  int count;
  const KgsScheme *of[KGS_MOST_CANDIDATES];
} KgsCandidates;

/* The schemes that a run may step with: `asked` unless that is NULL, else the default for a fixed
 * step, or those among which a tolerance chooses. There is at least one. */
KgsCandidates kgs_candidates(const KgsScheme *asked, bool by_tolerance, const KgsModel *model);

bool kgs_is_candidate(const KgsCandidates *candidates, const KgsScheme *scheme);
