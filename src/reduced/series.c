/* The files of a series. */
#include "reduced/series.h"

#include "folder/names.h"
#include "folder/publish.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static KgsStatus publish_text(KgsFolder *folder, const char *name, const KgsText *text) {
  return kgs_publish_bytes(folder, name, text->data, (int64_t)text->length, KGS_AT_ONCE);
}

static bool is_free(const KgsFolder *folder, int number) {
  return !kgs_folder_has(folder, kgs_kept_series(number, "csv").text) &&
         !kgs_folder_has(folder, kgs_kept_series(number, "txt").text);
}

static KgsStatus set_aside(KgsFolder *folder, const KgsText *legend, int64_t step) {
  int64_t last_row;
  KGS_TRY(kgs_table_rewind(folder, KGS_SERIES_FILE, step, &last_row));
  if (last_row < 0) return KGS_OK;
  int number = 1;
  while (!is_free(folder, number)) number++;
  KGS_TRY(publish_text(folder, kgs_kept_series(number, "txt").text, legend));
  KGS_TRY(kgs_move(folder, KGS_SERIES_FILE, kgs_kept_series(number, "csv").text));
  kgs_warn(MPI_COMM_SELF,
           "the probes or integrals have changed, so the series so far is kept as %s/%s",
           kgs_folder_place(folder).text, kgs_kept_series(number, "csv").text);
  return KGS_OK;
}

/* Without the old legend, the table's header is all there is to go by. */
static KgsStatus replace_legend(const KgsSeries *s, KgsFolder *folder, int64_t step) {
  KgsText old = {0};
  KgsStatus status = KGS_OK;
  kgs_read_file(kgs_in_folder(folder, KGS_LEGEND_FILE).path.text, 1 << 26, &old);
  if (!old.data || !kgs_starts_with(old.data, KGS_LEGEND_MARK)) {
    if (kgs_folder_has(folder, KGS_LEGEND_FILE))
      status = kgs_set_aside(folder, KGS_LEGEND_FILE, "was not written by kgs");
  } else if (strcmp(old.data, s->legend.data) != 0) {
    status = set_aside(folder, &old, step);
  }
  free(old.data);
  return status == KGS_OK ? publish_text(folder, KGS_LEGEND_FILE, &s->legend) : status;
}

static KgsStatus open_on_root(KgsSeries *s, KgsFolder *folder, int64_t step) {
  if (s->columns == 0) return kgs_table_rewind(folder, KGS_SERIES_FILE, step, &s->pace.last_step);
  KGS_TRY(replace_legend(s, folder, step));
  KGS_TRY(kgs_table_open(&s->table, folder, KGS_SERIES_FILE, s->header.data, step));
  s->pace.last_step = s->table.last_step;
  return KGS_OK;
}

KgsStatus kgs_series_open(KgsSeries *s, KgsFolder *folder, int64_t step) {
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(s, folder, step)));
  MPI_Bcast(&s->pace.last_step, 1, MPI_INT64_T, 0, folder->comm);
  return KGS_OK;
}

/* An output never ends a run, so it is written as it is. */
static void check_integrals(KgsSeries *s, const double *integrals, double t) {
  for (int f = 0; f < s->integrals.count && !s->has_warned; f++) {
    s->has_warned = !isfinite(integrals[f]);
    if (s->has_warned)
      kgs_warn(MPI_COMM_SELF,
               "-integrals, entry %d: the formula is not finite at some point of the grid at t = "
               "%g, so neither is its column",
               f + 1, t);
  }
}

static KgsStatus add_row(KgsSeries *s, int64_t step, double t) {
  s->row.length = 0;
  kgs_append(&s->row, "%" PRId64 ",%.17g", step, t);
  for (int column = 0; column < s->columns; column++)
    kgs_append(&s->row, ",%.17g", s->values[column]);
  kgs_append_bytes(&s->row, "\n", 1);
  return kgs_table_add(&s->table, step, s->row.data);
}

KgsStatus kgs_series_add(KgsSeries *s, KgsSpace *space, int64_t step, double t) {
  double *integrals = s->values + (ptrdiff_t)KGS_FIELDS * s->probe_count;
  s->pace.last_step = step;
  kgs_fields_at(s->probes, s->probe_count, space, s->values);
  kgs_integrate(&s->integrals, space, t, integrals);
  if (kgs_rank(space->comm) == 0) check_integrals(s, integrals, t);
  return KGS_ON_ROOT(space->comm, add_row(s, step, t));
}
