#include "solver/settings.h"

static const double MOST_DECAY = 2; /* of γτ and ντ, by which a backward drift amplifies */

const KgsScheme *kgs_fixed_scheme(const KgsSettings *s) {
  if (s->scheme) return s->scheme;
  if (s->tolerance == 0) return &kgs_filon4;
  return kgs_traits_for(&s->model, &s->damping) & ~kgs_lobatto7.traits ? &kgs_split6 : NULL;
}

static double damping_rate(const KgsSettings *s) { return fmax(s->damping.nu, s->damping.gamma); }

double kgs_dissipation_rate(const KgsSettings *s) {
  return fmax(damping_rate(s), kgs_strongest_rate(&s->layers));
}

KgsStatus kgs_check_stepping(const KgsSettings *s) {
  const KgsScheme *scheme = kgs_fixed_scheme(s);
  if (scheme) KGS_TRY(kgs_scheme_check(scheme, &s->model, &s->damping));
  if (scheme && s->tolerance > 0 && !(scheme->traits & KGS_REVERSIBLE))
    return KGS_REFUSE(
        "-scheme %s cannot take -tolerance; use one of %s, or give -steps", scheme->name,
        kgs_schemes_with(KGS_REVERSIBLE | kgs_traits_for(&s->model, &s->damping)).text);
  return kgs_timing_check(&s->timing);
}

static bool warn_of_many_steps(MPI_Comm comm, const KgsSettings *s, double suited) {
  double steps = (s->timing.t_end - s->timing.t_start) / suited;
  if (steps > 1e7)
    kgs_warn(comm, "split6 must resolve the carrier, which takes %.1e steps or more at this -c",
             steps);
  return steps > 1e7;
}

bool kgs_warn_of_stepping(MPI_Comm comm, const KgsSettings *s) {
  if (kgs_fixed_scheme(s) != &kgs_split6) return false;
  double tau = kgs_longest_step(&s->timing), c2 = kgs_square(s->model.c),
         most = kgs_split6.most_turn;
  if (s->tolerance > 0) return warn_of_many_steps(comm, s, most / c2);
  if (tau * c2 > most * (1 + KGS_SLACK))
    kgs_warn(
        comm,
        "-scheme split6 needs dt c^2 up to about %g, and here it is %.3g; use -dt %.2g or less%s",
        most, tau * c2, 0.95 * most / c2, s->damping.gamma > 0 ? "" : ", or -scheme lobatto7");
  else if (tau * damping_rate(s) > MOST_DECAY)
    kgs_warn(comm,
             "-scheme split6 drifts backward too, which amplifies under such damping; use -dt %.2g "
             "or less",
             0.95 * MOST_DECAY / damping_rate(s));
  else
    return false;
  return true;
}
