#include "reduced/spectra.h"

#include "base/memory.h"
#include "folder/contents.h"
#include "folder/publish.h"
#include "spectral/symbol.h"

#include <inttypes.h>
#include <string.h>

enum { OF_U, OF_PSI };

/* |k| in widths, without the round-off that would part modes half-way between two shells. */
static double in_widths(double K, double width) { return rint(sqrt(K) / width * 1e8) / 1e8; }

/* Such modes all go up, so that every shell gets those of one of its two edges. */
static int64_t shell_of(double K, double width) { return llround(in_widths(K, width)); }

KgsShells kgs_shells(const KgsGrid *grid) {
  double width = 0, K = 0;
  for (int axis = 0; axis < grid->dim; axis++) {
    if (grid->points[axis] == 1) continue;
    width = fmax(width, kgs_wave_number(grid, axis, 1));
    K += kgs_square(kgs_wave_number(grid, axis, grid->points[axis] / 2));
  }
  if (width == 0) width = 2 * M_PI / grid->length[0];
  return (KgsShells){width, shell_of(K, width) + 1};
}

static void send_pair(KgsChunk *chunk, int first_field) {
  KgsComplexField pair = {kgs_field(first_field).array};
  kgs_copy_complex(chunk, kgs_at(chunk, pair), kgs_at(chunk, KGS_VIA));
}

/* Receives ψ̂, or ẑ + i ẑ_t. The cosine and the sine of a mode lie side by side. */
static void add_chunk(KgsChunk *chunk, const KgsModel *model, KgsShells shells, int which,
                      double *squares) {
  KgsComplexes f = kgs_at(chunk, KGS_VIA);
  KgsModes modes = kgs_modes(chunk, model);
  const double *weight = kgs_mode_function(chunk, KGS_WEIGHT);
  squares += 2 * shells.count * chunk->thread + which;
  for (int64_t i = 0; i < chunk->size; i += 2) {
    if (weight[i] == 0) continue; // padding
    double re = kgs_square(f.re[i]) + kgs_square(f.re[i + 1]);
    double im = kgs_square(f.im[i]) + kgs_square(f.im[i + 1]);
    if (which == OF_U) im = kgs_z_evolves(model) ? im / kgs_square(modes.Omega[i]) : 0;
    squares[2 * kgs_min(shell_of(modes.K[i], shells.width), shells.count - 1)] +=
        weight[i] * (re + im);
  }
}

static void add_up(const KgsSpace *space, int64_t count, double *squares) {
  for (int thread = 1; thread < space->options.threads; thread++)
    for (int64_t n = 0; n < count; n++) squares[n] += squares[thread * count + n];
  kgs_sum(space->comm, squares, count);
}

void kgs_shell_norms(KgsSpace *space, const KgsModel *model, double *norms) {
  const KgsGrid *grid = &space->layout.grid;
  KgsShells shells = kgs_shells(grid);
  memset(norms, 0, (size_t)kgs_shell_room(shells, space->options.threads) * sizeof(double));
  for (int which = OF_U; which <= OF_PSI; which++) {
    KGS_SWEEP(kgs_over_points(space, 0, KGS_VIA.lanes),
              send_pair(chunk, which == OF_U ? KGS_Z : KGS_PSI_RE));
    KGS_SWEEP(kgs_over_modes(space, KGS_VIA.lanes, 0),
              add_chunk(chunk, model, shells, which, norms));
  }
  add_up(space, 2 * shells.count, norms);
  for (int64_t n = 0; n < 2 * shells.count; n++) norms[n] = sqrt(kgs_grid_volume(grid) * norms[n]);
}

KgsSpectra kgs_spectra(const KgsSettings *settings) {
  KgsSpectra s = {.cadence = kgs_cadence(settings, settings->reduced.spectra_every, 0),
                  .model = settings->model};
  if (s.cadence.every > 0) s.shells = kgs_shells(&settings->grid);
  s.room = kgs_shell_room(s.shells, settings->space.threads);
  return s;
}

/* kgs 0.2.0 lets an axis of one point set the width, and sends a tie to the even shell. */
static bool had_other_shells(const KgsGrid *grid) {
  double width = kgs_shells(grid).width;
  int64_t counts[3];
  for (int axis = 0; axis < 3; axis++) {
    if (axis < grid->dim && kgs_wave_number(grid, axis, 1) > width) return true;
    counts[axis] = grid->points[axis] / 2 + 1;
  }
  for (int64_t mode = 0; mode < counts[0] * counts[1] * counts[2]; mode++) {
    double K = 0;
    for (int64_t axis = 0, rest = mode; axis < 3; rest /= counts[axis++])
      if (counts[axis] > 1) K += kgs_square(kgs_wave_number(grid, (int)axis, rest % counts[axis]));
    if (llrint(in_widths(K, width)) != shell_of(K, width)) return true;
  }
  return false;
}

static KgsStatus open_on_root(KgsSpectra *s, KgsFolder *folder, const KgsGrid *grid,
                              const KgsRewind *rewind) {
  bool is_of_0_2_0 = rewind->note && !kgs_noted(rewind->note, KGS_UNTIL);
  if (is_of_0_2_0 && kgs_is_finished_file(folder, KGS_SPECTRA_FILE) && had_other_shells(grid))
    KGS_TRY(kgs_set_aside(folder, KGS_SPECTRA_FILE,
                          "has the shells of kgs 0.2.0, which differ on this box"));
  if (s->shells.count == 0)
    return kgs_table_rewind(folder, KGS_SPECTRA_FILE, rewind, &s->cadence.last_step);
  KGS_TRY(kgs_table_open(&s->table, folder, KGS_SPECTRA_FILE, KGS_SPECTRA_HEADER, rewind));
  s->cadence.last_step = s->table.last.step;
  return KGS_OK;
}

KgsStatus kgs_spectra_open(KgsSpectra *s, KgsFolder *folder, const KgsGrid *grid,
                           const KgsRewind *rewind) {
  if (s->room > 0) KGS_TRY(kgs_agree(folder->comm, kgs_alloc_doubles(s->room, &s->norms)));
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(s, folder, grid, rewind)));
  MPI_Bcast(&s->cadence.last_step, 1, MPI_INT64_T, 0, folder->comm);
  return KGS_OK;
}

static KgsStatus add_rows(KgsSpectra *s, KgsInstant when) {
  KgsText rows = {0};
  KgsLabel start = kgs_label("%" PRId64 ",%.17g", when.step, when.t);
  for (int64_t n = 0; n < s->shells.count; n++)
    kgs_append(&rows, "%s,%.17g,%.17g,%.17g\n", start.text, (double)n * s->shells.width,
               s->norms[2 * n], s->norms[2 * n + 1]);
  KgsStatus status = kgs_table_add(&s->table, rows.data);
  free(rows.data);
  return status;
}

KgsStatus kgs_spectra_add(KgsSpectra *s, KgsSpace *space, KgsInstant when) {
  s->cadence.last_step = when.step;
  kgs_shell_norms(space, &s->model, s->norms);
  return KGS_ON_ROOT(space->comm, add_rows(s, when));
}

void kgs_spectra_close(KgsSpectra *s) {
  kgs_table_close(&s->table);
  free(s->norms);
  *s = (KgsSpectra){0};
}
