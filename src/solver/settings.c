#include "solver/settings.h"

KgsStatus kgs_check_stepping(const KgsSettings *s) {
  KGS_TRY(kgs_scheme_check(s->scheme, &s->model, &s->damping));
  return kgs_timing_check(&s->timing);
}

bool kgs_warn_of_stepping(MPI_Comm comm, const KgsSettings *s) {
  double tau = kgs_longest_step(&s->timing), most = s->scheme->most_turn,
         c2 = kgs_square(s->model.c);
  if (most == 0 || tau * c2 <= most * (1 + KGS_SLACK)) return false;
  kgs_warn(comm,
           "-scheme %s needs dt c^2 up to about %g, and here it is %.3g; use -dt %.2g or less, "
           "or -scheme lobatto7",
           s->scheme->name, most, tau * c2, 0.95 * most / c2);
  return true;
}
