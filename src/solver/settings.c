#include "solver/settings.h"

static const double MOST_DECAY = 2; /* of γτ and ντ, by which a backward drift amplifies */

KgsStatus kgs_check_stepping(const KgsSettings *s) {
  const KgsScheme *scheme = kgs_schemes_of(s).of[0];
  KGS_TRY(kgs_scheme_check(scheme, &s->model));
  if (s->tolerance > 0 && !(scheme->traits & KGS_FILTERS))
    return KGS_REFUSE("-scheme %s cannot take -tolerance; use one of %s, or give -steps",
                      scheme->name, kgs_schemes_with(KGS_FILTERS | kgs_traits_for(&s->model)).text);
  return kgs_timing_check(&s->timing);
}

/* ", or -scheme NAME" with a default that need not resolve the carrier, if one takes the model. */
static KgsLabel offer_uniform_scheme(const KgsModel *model) {
  KgsCandidates defaults = kgs_candidates(NULL, true, model);
  for (int i = 0; i < defaults.count; i++)
    if (defaults.of[i]->most_turn == 0) return kgs_label(", or -scheme %s", defaults.of[i]->name);
  return (KgsLabel){""};
}

static bool warn_of_carrier(MPI_Comm comm, const KgsSettings *s, const KgsScheme *scheme) {
  double carrier = kgs_carrier_frequency(&s->model), most = scheme->most_turn;
  if (most == 0) return false;
  double turn = kgs_longest_step(&s->timing) * carrier;
  double steps = (s->timing.t_end - s->timing.t_start) * carrier / most;
  if (s->tolerance > 0 && steps > 1e7)
    kgs_warn(comm, "%s must resolve the carrier, which takes %.1e steps or more at this -c",
             scheme->name, steps);
  else if (s->tolerance == 0 && turn > most * (1 + KGS_SLACK))
    kgs_warn(comm,
             "-scheme %s needs dt %s up to about %g, and here it is %.3g; use -dt %.2g or less%s",
             scheme->name, s->model.m == s->model.c ? "c^2" : "c z_mass", most, turn,
             0.95 * most / carrier, offer_uniform_scheme(&s->model).text);
  else
    return false;
  return true;
}

static bool warn_of_damping(MPI_Comm comm, const KgsSettings *s, const KgsScheme *scheme) {
  double rate = fmax(s->model.nu, s->model.gamma);
  if (!(scheme->traits & KGS_DRIFTS_BACK) || s->tolerance > 0 ||
      kgs_longest_step(&s->timing) * rate <= MOST_DECAY)
    return false;
  kgs_warn(
      comm,
      "-scheme %s drifts backward too, which amplifies under such damping; use -dt %.2g or less",
      scheme->name, 0.95 * MOST_DECAY / rate);
  return true;
}

bool kgs_warn_of_stepping(MPI_Comm comm, const KgsSettings *s) {
  KgsCandidates schemes = kgs_schemes_of(s);
  return schemes.count == 1 &&
         (warn_of_carrier(comm, s, schemes.of[0]) || warn_of_damping(comm, s, schemes.of[0]));
}
