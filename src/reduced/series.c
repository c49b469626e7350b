#include "reduced/series.h"

#include "base/memory.h"
#include "folder/names.h"
#include "folder/publish.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static KgsStatus add_probe(KgsSeries *s, const KgsListEntry *entry, const KgsGrid *grid) {
  KgsGridPoint *probe = &s->probes[entry->index];
  KGS_TRY(kgs_probe_read(entry, grid, probe));
  for (int f = 0; f < KGS_FIELDS; f++)
    kgs_append(&s->header, ",%s_%d", kgs_field_names[f], entry->index + 1);
  kgs_append(&s->legend, "probe %d: %s%s", entry->index + 1, entry->name,
             entry->name[0] ? " at " : "");
  for (int axis = 0; axis < grid->dim; axis++)
    kgs_append(&s->legend, "x%d = %.12g%s", axis + 1,
               kgs_coordinate(grid, axis, probe->index[axis]), axis + 1 < grid->dim ? ", " : "\n");
  return KGS_OK;
}

/* As RFC 4180 has it, in quotes only where it must be. */
static char *as_cell(const char *name) {
  if (!strpbrk(name, ",\"")) return kgs_format("%s", name);
  KgsText cell = {0};
  for (const char *c = name; *c; c++) kgs_append(&cell, "%s%c", *c == '"' ? "\"" : "", *c);
  char *quoted = kgs_format("\"%s\"", cell.data);
  free(cell.data);
  return quoted;
}

static bool has_cell(const KgsText *header, const char *cell) {
  char *all = kgs_format(",%s,", header->data), *one = kgs_format(",%s,", cell);
  bool found = strstr(all, one) != NULL;
  free(all);
  free(one);
  return found;
}

static KgsStatus add_integral(KgsSeries *s, const KgsListEntry *entry) {
  KgsLabel name =
      entry->name[0] ? kgs_label("%s", entry->name) : kgs_label("integral_%d", entry->index + 1);
  if (strchr("+-@", name.text[0]))
    return kgs_refuse_entry(entry, NULL,
                            "a spreadsheet would take that name for a formula; start it with a "
                            "letter");
  char *cell = as_cell(name.text);
  bool taken = has_cell(&s->header, cell);
  kgs_append(&s->header, ",%s", cell);
  kgs_append(&s->legend, "integral %s: %s\n", name.text, entry->text);
  free(cell);
  if (!taken) return KGS_OK;
  return kgs_refuse_entry(entry, NULL, "%s has a column %s already; choose another name",
                          KGS_SERIES_FILE, name.text);
}

KgsStatus kgs_series_read(KgsSeries *s, const KgsSettings *settings) {
  const KgsGrid *grid = &settings->grid;
  KgsConstants constants = kgs_constants_with_c(&settings->constants, settings->model.c);
  KgsEntries probes = {"-probes", kgs_unless_none(settings->reduced.probes), grid->dim, &constants,
                       0};
  KgsEntries integrals = {"-integrals", kgs_unless_none(settings->reduced.integrals), grid->dim,
                          &constants, 0};
  *s = (KgsSeries){.cadence = {settings->timing.t_start, settings->reduced.series_every, -1}};
  KGS_TRY(kgs_check_entries(&probes));
  KGS_TRY(kgs_check_entries(&integrals));
  s->probe_count = probes.count;
  s->columns = KGS_FIELDS * probes.count + integrals.count;
  s->probes = kgs_zeroed((size_t)(probes.count + 1) * sizeof *s->probes);
  s->values = kgs_zeroed((size_t)(s->columns + 1) * sizeof *s->values);
  kgs_append(&s->header, "step,t");
  kgs_append(&s->legend, "%s\n", KGS_LEGEND_MARK);
  for (KgsListEntry entry = {0}; kgs_next_entry(&probes, &entry);)
    KGS_TRY(add_probe(s, &entry, grid));
  for (KgsListEntry entry = {0}; kgs_next_entry(&integrals, &entry);)
    KGS_TRY(add_integral(s, &entry));
  return kgs_integrals_read(&integrals, settings->space.threads, &s->integrals);
}

void kgs_series_close(KgsSeries *s) {
  kgs_table_close(&s->table);
  kgs_integrals_clear(&s->integrals);
  free(s->probes);
  free(s->values);
  free(s->header.data);
  free(s->legend.data);
  free(s->row.data);
  *s = (KgsSeries){0};
}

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
  if (s->columns == 0)
    return kgs_table_rewind(folder, KGS_SERIES_FILE, step, &s->cadence.last_step);
  KGS_TRY(replace_legend(s, folder, step));
  KGS_TRY(kgs_table_open(&s->table, folder, KGS_SERIES_FILE, s->header.data, step));
  s->cadence.last_step = s->table.last_step;
  return KGS_OK;
}

KgsStatus kgs_series_open(KgsSeries *s, KgsFolder *folder, int64_t step) {
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(s, folder, step)));
  MPI_Bcast(&s->cadence.last_step, 1, MPI_INT64_T, 0, folder->comm);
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
  s->cadence.last_step = step;
  kgs_fields_at(s->probes, s->probe_count, space, s->values);
  kgs_integrate(&s->integrals, space, t, integrals);
  if (kgs_rank(space->comm) == 0) check_integrals(s, integrals, t);
  return KGS_ON_ROOT(space->comm, add_row(s, step, t));
}
