#include "spectral/fft/exchange.h"

#include "base/profile.h"
#include "spectral/fft/plans.h"
#include "spectral/fft/post.h"

#include <dlfcn.h>

const char *kgs_exchange_name(int exchange) {
  static const char *const names[] = {[KGS_EXCHANGE_AUTO] = "auto",
                                      [KGS_EXCHANGE_FFTW] = "fftw",
                                      [KGS_EXCHANGE_OVERLAP] = "overlap"};
  return exchange < KGS_COUNT(names) ? names[exchange] : NULL;
}

/* The library that provides a function. NULL if it is linked statically. */
static void *library_of(const char *function) {
  Dl_info found;
  void *address = dlsym(RTLD_DEFAULT, function);
  return address && dladdr(address, &found) ? found.dli_fbase : NULL;
}

/* MKL, which NumPy may have loaded, has its own versions of FFTW's public functions. They serve for
 * our serial transforms, but crash on a transpose that FFTW's own planner has made. */
static bool fftw_is_displaced(void) {
  return library_of("fftw_execute_r2r") != library_of("fftw_the_planner");
}

KgsExchange kgs_choose_exchange(MPI_Comm comm, KgsExchange wanted) {
  if (kgs_any(comm, fftw_is_displaced())) return KGS_EXCHANGE_OVERLAP;
  if (wanted != KGS_EXCHANGE_AUTO) return wanted;
  MPI_Comm node;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  bool one_node = kgs_ranks(node) == kgs_ranks(comm);
  MPI_Comm_free(&node);
  return one_node ? KGS_EXCHANGE_FFTW : KGS_EXCHANGE_OVERLAP;
}

void kgs_exchange_begin(const KgsSweep *sweep) {
  if (sweep->space->post && sweep->send) kgs_post_begin(sweep->space->post, sweep);
}

void kgs_exchange_advance(const KgsSweep *sweep) {
  if (sweep->space->post && sweep->send) kgs_post_advance(sweep->space->post, sweep->first);
}

static void transpose(KgsSpace *s, fftw_plan plan, int array) {
  double *sent = s->arrays[array];
  fftw_mpi_execute_r2r(plan, sent, s->spare);
  s->arrays[array] = s->spare;
  s->spare = sent;
}

void kgs_exchange_finish(const KgsSweep *sweep) {
  KgsSpace *s = sweep->space;
  if (!sweep->send || kgs_owners(&s->layout) == 1) return;
  kgs_event_begin(KGS_EVENT_TRANSPOSE);
  if (s->post) kgs_post_finish(s->post);
  for (int array = 0; array < s->options.arrays && !s->post; array++)
    if (sweep->send >> array & 1)
      transpose(s, sweep->over_modes ? s->plans->to_planes : s->plans->to_tiles, array);
  kgs_event_end(KGS_EVENT_TRANSPOSE);
}
