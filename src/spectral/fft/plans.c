#include "spectral/fft/plans.h"

#include "base/memory.h"
#include "base/profile.h"
#include "spectral/fft/wisdom.h"

#include <string.h>

static const struct {
  const char *name;
  unsigned flag;
} rigors[] = {
    [KGS_PLAN_ESTIMATE] = {"estimate", FFTW_ESTIMATE},
    [KGS_PLAN_MEASURE] = {"measure", FFTW_MEASURE},
    [KGS_PLAN_PATIENT] = {"patient", FFTW_PATIENT},
};

const char *kgs_rigor_name(int rigor) {
  return rigor < KGS_COUNT(rigors) ? rigors[rigor].name : NULL;
}

static fftw_iodim64 reversed(fftw_iodim64 d) { return (fftw_iodim64){d.n, d.os, d.is}; }

static void plan_planes(KgsSpace *s, unsigned flags) {
  const KgsLayout *l = &s->layout;
  KgsPlans *p = s->plans;
  bool packed = kgs_rows_are_packed(l);
  int64_t n1 = l->grid.points[0], rows = l->plane_size / n1;
  int64_t in = packed ? n1 / 2 : n1, out = packed ? n1 / 2 : n1 / 2 + 1; // a row's length
  fftw_iodim64 axes[] = {{rows, in, out}, {in, 1, l->far_mode_step}};
  fftw_iodim64 batch = {l->planes_at_once, rows * in, l->far_plane_step};
  fftw_iodim64 axes_back[] = {reversed(axes[0]), reversed(axes[1])}, batch_back = reversed(batch);
  fftw_complex *half = (fftw_complex *)s->fftw_stage, *pairs = (fftw_complex *)s->stages[0];
  if (packed) {
    p->plane_forward = fftw_plan_guru64_dft(2, axes, 1, &batch, pairs, half, FFTW_FORWARD, flags);
    p->plane_backward =
        fftw_plan_guru64_dft(2, axes_back, 1, &batch_back, half, pairs, FFTW_BACKWARD, flags);
  } else {
    p->plane_forward = fftw_plan_guru64_dft_r2c(2, axes, 1, &batch, s->stages[0], half, flags);
    p->plane_backward =
        fftw_plan_guru64_dft_c2r(2, axes_back, 1, &batch_back, half, s->stages[0], flags);
  }
}

/* These also turn a tile from its order in a parcel into [column][row], and back. */
static void plan_columns(KgsSpace *s, unsigned flags) {
  const KgsLayout *l = &s->layout;
  int64_t rows = l->planes.total, next = l->upright && !l->plain ? rows : l->column_step;
  fftw_iodim64 column = {rows, l->plane_step, 1}, column_back = reversed(column);
  fftw_iodim64 batch = {l->width, next, rows}, batch_back = reversed(batch);
  fftw_complex *half = (fftw_complex *)(l->plain ? s->arrays[0] : s->fftw_stage);
  fftw_complex *stage = (fftw_complex *)s->stages[0];
  s->plans->column_forward =
      fftw_plan_guru64_dft(1, &column, 1, &batch, half, stage, FFTW_FORWARD, flags);
  s->plans->column_backward =
      fftw_plan_guru64_dft(1, &column_back, 1, &batch_back, stage, half, FFTW_BACKWARD, flags);
}

static KgsStatus plan_transforms(KgsSpace *s, const char *wisdom) {
  if (s->layout.array_size == 0) return KGS_OK;
  KgsPlans *p = s->plans;
  unsigned flags = rigors[s->options.rigor].flag | FFTW_DESTROY_INPUT;
  if (wisdom) fftw_import_wisdom_from_string(wisdom); // what FFTW rejects is measured anew
  fftw_plan_with_nthreads(s->layout.plane_threads);
  kgs_space_stage(s, 1);
  plan_planes(s, flags);
  fftw_plan_with_nthreads(1); // each thread takes whole tiles
  plan_columns(s, flags);
  if (s->layout.plain) memset(s->arrays[0], 0, (size_t)s->layout.array_size * sizeof(double));
  if (p->plane_forward && p->plane_backward && p->column_forward && p->column_backward)
    return KGS_OK;
  return KGS_FAIL("FFTW cannot plan for -grid %s", kgs_show_points(&s->layout.grid).text);
}

/* "" for plans that are given, or not measured. */
static KgsPath cache_file(const KgsSpace *s) {
  if (s->options.wisdom || s->options.rigor == KGS_PLAN_ESTIMATE) return (KgsPath){""};
  return kgs_wisdom_file(&s->layout, rigors[s->options.rigor].name);
}

/* Rank 0 measures and the others repeat its plans, so that every rank rounds alike. */
static KgsStatus plan_alike(KgsSpace *s) {
  bool root = kgs_rank(s->comm) == 0;
  KgsStatus status = KGS_OK;
  if (root) {
    char *cached = kgs_wisdom_load(cache_file(s).text);
    status = plan_transforms(s, cached ? cached : s->options.wisdom);
    s->plans->wisdom = fftw_export_wisdom_to_string();
    free(cached);
  }
  kgs_share_string(s->comm, &s->plans->wisdom);
  if (!root) status = plan_transforms(s, s->plans->wisdom);
  return kgs_agree(s->comm, status);
}

/* Each parcel is one entry of the matrix, which leaves FFTW no local reordering to do. */
static fftw_plan plan_transpose(KgsSpace *s, int senders, int receivers) {
  unsigned flags =
      FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT;
  return fftw_mpi_plan_many_transpose(senders, receivers, s->layout.parcel_size, 1, 1, s->arrays[0],
                                      s->spare, s->comm, flags);
}

static KgsStatus plan_transposes(KgsSpace *s) {
  if (!s->spare) return KGS_OK;
  KgsPlans *p = s->plans;
  p->to_tiles = plan_transpose(s, s->layout.planes.owners, s->layout.tiles.owners);
  p->to_planes = plan_transpose(s, s->layout.tiles.owners, s->layout.planes.owners);
  return kgs_agree(s->comm,
                   p->to_tiles && p->to_planes ? KGS_OK : KGS_FAIL("FFTW cannot plan a transpose"));
}

KgsStatus kgs_plans_create(KgsSpace *s) {
  kgs_event_begin(KGS_EVENT_PLAN);
  s->plans = kgs_zeroed(sizeof *s->plans);
  fftw_init_threads();
  fftw_mpi_init();

  // The planner is global. A host program's wisdom must not choose our plans, nor be lost.
  char *host_wisdom = fftw_export_wisdom_to_string();
  fftw_forget_wisdom();
  fftw_plan_with_nthreads(1);
  KgsStatus status = plan_alike(s);
  if (status == KGS_OK) status = plan_transposes(s);
  if (host_wisdom) fftw_import_wisdom_from_string(host_wisdom);
  free(host_wisdom);
  kgs_event_end(KGS_EVENT_PLAN);
  return status;
}

void kgs_plans_destroy(KgsPlans *p) {
  if (!p) return;
  fftw_plan all[] = {p->plane_forward,   p->plane_backward, p->column_forward,
                     p->column_backward, p->to_tiles,       p->to_planes};
  for (size_t i = 0; i < sizeof all / sizeof(fftw_plan); i++)
    if (all[i]) fftw_destroy_plan(all[i]);
  free(p->wisdom);
  free(p);
}

const char *kgs_space_wisdom(const KgsSpace *s) { return s->plans->wisdom ? s->plans->wisdom : ""; }

void kgs_space_cache_plans(const KgsSpace *s) {
  if (kgs_rank(s->comm) == 0) kgs_wisdom_save(cache_file(s).text, kgs_space_wisdom(s));
}
