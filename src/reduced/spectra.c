#include "reduced/spectra.h"

#include "base/memory.h"
#include "folder/names.h"
#include "spectral/symbol.h"

#include <inttypes.h>
#include <string.h>

enum { OF_U, OF_PSI };

/* A mode half-way between two shells goes to the even one, whatever the round-off in K. */
static int64_t shell_of(double K, double width) {
  return (int64_t)rint(rint(sqrt(K) / width * 1e8) / 1e8);
}

KgsShells kgs_shells(const KgsGrid *grid) {
  double width = 0, K = 0;
  for (int axis = 0; axis < grid->dim; axis++) {
    width = fmax(width, kgs_wave_number(grid, axis, 1));
    K += kgs_square(kgs_wave_number(grid, axis, grid->points[axis] / 2));
  }
  return (KgsShells){width, shell_of(K, width) + 1};
}

static void send_pair(KgsChunk *chunk, int first_field) {
  KgsComplexField pair = {kgs_field(first_field).array};
  kgs_copy_complex(chunk, kgs_at(chunk, pair), kgs_at(chunk, KGS_VIA));
}

/* Receives ψ̂, or ẑ + i ẑ_t. The cosine and the sine of a mode lie side by side. */
static void add_chunk(KgsChunk *chunk, double c, KgsShells shells, int which, double *squares) {
  KgsComplexes f = kgs_at(chunk, KGS_VIA);
  const double *K = kgs_mode_function(chunk, KGS_K_SQUARED);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  squares += 2 * shells.count * chunk->thread + which;
  for (int64_t i = 0; i < chunk->size; i += 2) {
    if (weight[i] == 0) continue; // padding
    double re = kgs_square(f.re[i]) + kgs_square(f.re[i + 1]);
    double im = kgs_square(f.im[i]) + kgs_square(f.im[i + 1]);
    if (which == OF_U) im /= kgs_square(kgs_Omega(c, K[i]));
    squares[2 * kgs_min(shell_of(K[i], shells.width), shells.count - 1)] += weight[i] * (re + im);
  }
}

static void add_up(const KgsSpace *space, int64_t count, double *squares) {
  for (int thread = 1; thread < space->options.threads; thread++)
    for (int64_t n = 0; n < count; n++) squares[n] += squares[thread * count + n];
  MPI_Reduce(kgs_rank(space->comm) == 0 ? MPI_IN_PLACE : squares, squares, (int)count, MPI_DOUBLE,
             MPI_SUM, 0, space->comm);
}

void kgs_shell_norms(KgsSpace *space, const KgsModel *model, double *norms) {
  const KgsGrid *grid = &space->layout.grid;
  KgsShells shells = kgs_shells(grid);
  memset(norms, 0, (size_t)kgs_shell_room(shells, space->options.threads) * sizeof(double));
  for (int which = OF_U; which <= OF_PSI; which++) {
    KGS_SWEEP(kgs_over_points(space, 0, KGS_VIA.lanes),
              send_pair(chunk, which == OF_U ? KGS_Z : KGS_PSI_RE));
    KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, 0),
              add_chunk(chunk, model->c, shells, which, norms));
  }
  add_up(space, 2 * shells.count, norms);
  for (int64_t n = 0; n < 2 * shells.count; n++) norms[n] = sqrt(kgs_grid_volume(grid) * norms[n]);
}

KgsSpectra kgs_spectra(const KgsSettings *settings) {
  KgsSpectra s = {.cadence = {settings->timing.t_start, settings->reduced.spectra_every, -1}};
  if (s.cadence.every > 0) s.shells = kgs_shells(&settings->grid);
  s.room = kgs_shell_room(s.shells, settings->space.threads);
  return s;
}

static KgsStatus open_on_root(KgsSpectra *s, KgsFolder *folder, int64_t step) {
  if (s->shells.count == 0)
    return kgs_table_rewind(folder, KGS_SPECTRA_FILE, step, &s->cadence.last_step);
  KGS_TRY(kgs_table_open(&s->table, folder, KGS_SPECTRA_FILE, KGS_SPECTRA_HEADER, step));
  s->cadence.last_step = s->table.last_step;
  return KGS_OK;
}

KgsStatus kgs_spectra_open(KgsSpectra *s, KgsFolder *folder, int64_t step) {
  if (s->room > 0) KGS_TRY(kgs_agree(folder->comm, kgs_alloc_doubles(s->room, &s->norms)));
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(s, folder, step)));
  MPI_Bcast(&s->cadence.last_step, 1, MPI_INT64_T, 0, folder->comm);
  return KGS_OK;
}

static KgsStatus add_rows(KgsSpectra *s, int64_t step, double t) {
  KgsText rows = {0};
  KgsLabel when = kgs_label("%" PRId64 ",%.17g", step, t);
  for (int64_t n = 0; n < s->shells.count; n++)
    kgs_append(&rows, "%s,%.17g,%.17g,%.17g\n", when.text, (double)n * s->shells.width,
               s->norms[2 * n], s->norms[2 * n + 1]);
  KgsStatus status = kgs_table_add(&s->table, step, rows.data);
  free(rows.data);
  return status;
}

KgsStatus kgs_spectra_add(KgsSpectra *s, KgsSpace *space, const KgsModel *model, int64_t step,
                          double t) {
  s->cadence.last_step = step;
  kgs_shell_norms(space, model, s->norms);
  return KGS_ON_ROOT(space->comm, add_rows(s, step, t));
}

void kgs_spectra_close(KgsSpectra *s) {
  kgs_table_close(&s->table);
  free(s->norms);
  *s = (KgsSpectra){0};
}
