/* A Filon scheme or a splitting is a few lines of data here, and an entry in `schemes`. Any other
 * scheme is a file like ua1.c, declared in catalogue.h. */
#include "schemes/catalogue.h"

#include "schemes/filon.h"
#include "schemes/splitting.h"

#include <string.h>
#include <strings.h>

/* ρ is linear in time:   kick(p₀, g₀)   drift(τ)   kick(p̄₀, g₁) */
static const KgsScheme filon2 = {
    .name = "filon2",
    .summary = "order 2 uniformly in c",
    KGS_FILON(.m = 2, .nodes = {-1, 1}),
    .order = 2,
    .nu0 = M_PI,
};

/* ρ is quadratic:   kick(p₀, g₀)   drift(τ/2)   middle kick(p₁, g₁)   drift(τ/2)   kick(p̄₀, g₂) */
static const KgsScheme filon4 = {
    .name = "filon4",
    .summary = "order 4 at fixed c and 3 uniformly",
    KGS_FILON(.m = 3, .nodes = {-1, 0, 1}, .does_without_B = true),
    .order = 4,
    .nu0 = M_PI,
};

/* Seven kicks, of which the fourth is the middle kick, and six drifts. */
#define INNER 0.468848793470714213803771881908766329L /* √((15 ∓ 2√15)/33) */
#define OUTER 0.830223896278566929872032213967465140L
static const KgsScheme lobatto7 = {
    .name = "lobatto7",
    .summary = "order 4 at fixed c and 3 uniformly, also for strong data",
    KGS_FILON(.m = 7, .nodes = {-1, -OUTER, -INNER, 0, INNER, OUTER, 1}),
    .order = 4,
    .nu0 = 3 * M_PI,
};

/* SRKN₁₁ᵇ of Blanes and Moan (2002). */
static const KgsScheme split6 = {
    .name = "split6",
    .summary = "order 6, for steps that resolve the carrier",
    KGS_SPLITTING(.kicks = 12,
                  .b = {0.0414649985182624L, 0.198128671918067L, -0.0400061921041533L,
                        0.0752539843015807L, -0.0115113874206879L},
                  .a = {0.123229775946271L, 0.290553797799558L, -0.127049212625417L,
                        -0.246331761062075L, 0.357208872795928L}),
    .order = 6,
    .fractional_order = 4,
    .nu0 = 3 * M_PI,
    .most_turn = 4,
};

/* The conditions for order 6 leave six coefficients free, which were fitted by least squares to the
 * errors of 18 runs of the paper's system in 1D. */
static const KgsScheme tuned6 = {
    .name = "tuned6",
    .summary = "order 6, for steps that resolve the carrier; faster than split6",
    KGS_SPLITTING(.kicks = 14,
                  .b = {0.023802125749925854L, 0.33441L, -0.213842L, 0.13633308496216075L,
                        -0.24107357220374656L, 0.37619L},
                  .a = {0.07467553816681121L, -0.0025768986073390775L, 0.141184L, 0.159801L,
                        -0.0091735653159948608L, 0.167655L}),
    .order = 6,
    .fractional_order = 4,
    .nu0 = 5 * M_PI,
    .most_turn = 5,
};

static const KgsScheme *const schemes[] = {&kgs_ua1, &kgs_ua2, &filon2,     &filon4,    &lobatto7,
                                           &split6,  &tuned6,  &kgs_strang, &kgs_limit, NULL};

/* The defaults. The first for a tolerance takes any equations. */
static const KgsScheme *const for_fixed_step = &filon4;
static const KgsScheme *const for_tolerance[] = {&tuned6, &lobatto7};
_Static_assert(KGS_COUNT(for_tolerance) <= KGS_MOST_CANDIDATES, "raise KGS_MOST_CANDIDATES");

const char *kgs_scheme_name(int index) { return schemes[index] ? schemes[index]->name : NULL; }

const KgsScheme *kgs_scheme(const char *name) {
  const KgsScheme *const *scheme = schemes;
  while (*scheme && strcasecmp((*scheme)->name, name) != 0) scheme++;
  return *scheme;
}

KgsLabel kgs_schemes_with(unsigned traits) {
  KgsLabel names = {""};
  for (const KgsScheme *const *scheme = schemes; *scheme; scheme++)
    if (((*scheme)->traits & traits) == traits)
      names = kgs_label("%s%s%s", names.text, names.text[0] ? ", " : "", (*scheme)->name);
  return names;
}

unsigned kgs_traits_for(const KgsModel *model) {
  return (model->alpha != 0.5 ? KGS_ANY_DISPERSION : 0) | (model->nu != 0 ? KGS_DAMPS_PSI : 0) |
         (model->gamma != 0 ? KGS_DAMPS_Z : 0) |
         (kgs_is_paper_system(model) ? 0 : KGS_WIDER_SYSTEM);
}

static KgsLabel show_lack(unsigned lacking, const KgsModel *model) {
  if (lacking & KGS_WIDER_SYSTEM)
    return kgs_label("is derived for the paper's system only, with a finite -c and the default "
                     "mass, coupling and powers, and no potential or cubic term");
  if (lacking & KGS_ANY_DISPERSION)
    return kgs_label("is derived for -dispersion 0.5 only, not %g", model->alpha);
  return kgs_label("cannot take -damping_%s", lacking & KGS_DAMPS_Z ? "z" : "psi");
}

KgsStatus kgs_scheme_check(const KgsScheme *scheme, const KgsModel *model) {
  unsigned needed = kgs_traits_for(model), lacking = needed & ~scheme->traits;
  if (!lacking) return KGS_OK;
  KgsLabel others = kgs_schemes_with(needed);
  return KGS_REFUSE("-scheme %s %s; use %s%s", scheme->name, show_lack(lacking, model).text,
                    strchr(others.text, ',') ? "one of " : "", others.text);
}

KgsCandidates kgs_candidates(const KgsScheme *asked, bool by_tolerance, const KgsModel *model) {
  if (asked || !by_tolerance) return (KgsCandidates){1, {asked ? asked : for_fixed_step}};
  KgsCandidates candidates = {0};
  for (int s = 0; s < KGS_COUNT(for_tolerance); s++)
    if (!(kgs_traits_for(model) & ~for_tolerance[s]->traits))
      candidates.of[candidates.count++] = for_tolerance[s];
  return candidates;
}

bool kgs_is_candidate(const KgsCandidates *candidates, const KgsScheme *scheme) {
  for (int s = 0; s < candidates->count; s++)
    if (candidates->of[s] == scheme) return true;
  return false;
}
