#include "reduced/series.h"

#include "base/memory.h"
#include "folder/checksum.h"
#include "folder/csv_reader.h"
#include "folder/names.h"
#include "folder/publish.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#define CONSTANT "constant "

/* As RFC 4180 has it, in quotes only where it must be. */
static char *as_cell(const char *name) {
  if (!strpbrk(name, ",\"")) return kgs_format("%s", name);
  KgsText cell = {0};
  for (const char *c = name; *c; c++) kgs_append(&cell, "%s%c", *c == '"' ? "\"" : "", *c);
  char *quoted = kgs_format("\"%s\"", cell.data);
  free(cell.data);
  return quoted;
}

static int by_text(const void *a, const void *b) { return strcmp(a, b); }

/* `names` is a tree of those of the columns so far. False if it has this one. */
static bool add_column(KgsSeries *s, void **names, const char *name) {
  if (tfind(name, names, by_text)) return false;
  tsearch(kgs_format("%s", name), names, by_text);
  char *cell = as_cell(name);
  kgs_append(&s->header, "%s%s", s->header.length > 0 ? "," : "", cell);
  free(cell);
  return true;
}

static KgsStatus add_probe(KgsSeries *s, void **names, const KgsListEntry *entry,
                           const KgsGrid *grid) {
  KgsGridPoint *probe = &s->probes[entry->index];
  KGS_TRY(kgs_probe_read(entry, grid, probe));
  for (int f = 0; f < KGS_FIELDS; f++)
    add_column(s, names, kgs_label("%s_%d", kgs_field_names[f], entry->index + 1).text);
  kgs_append(&s->legend, "probe %d: %s%s", entry->index + 1, entry->name,
             entry->name[0] ? " at " : "");
  for (int axis = 0; axis < grid->dim; axis++)
    kgs_append(&s->legend, "x%d = %.12g%s", axis + 1,
               kgs_coordinate(grid, axis, probe->index[axis]), axis + 1 < grid->dim ? ", " : "\n");
  return KGS_OK;
}

static KgsStatus add_integral(KgsSeries *s, void **names, const KgsListEntry *entry) {
  KgsLabel name =
      entry->name[0] ? kgs_label("%s", entry->name) : kgs_label("integral_%d", entry->index + 1);
  if (strchr("+-@", name.text[0]))
    return kgs_refuse_entry(entry, NULL,
                            "a spreadsheet would take that name for a formula; start it with a "
                            "letter");
  kgs_append(&s->legend, "integral %s: %s\n", name.text, entry->text);
  if (add_column(s, names, name.text)) return KGS_OK;
  return kgs_refuse_entry(entry, NULL, "%s has a column %s already; choose another name",
                          KGS_SERIES_FILE, name.text);
}

/* A formula means another thing if one of its constants changes. */
static void add_constants(KgsSeries *s, const KgsConstants *constants, const char *formulas) {
  for (const KgsConstant *c = constants->of; formulas && c < constants->of + constants->count; c++)
    if (kgs_mentions(formulas, c->name))
      kgs_append(&s->legend, CONSTANT "%s: %s\n", c->name, kgs_show_number(c->value).text);
}

static KgsStatus add_columns(KgsSeries *s, void **names, const KgsEntries *probes,
                             const KgsEntries *integrals, const KgsGrid *grid) {
  add_column(s, names, "step");
  add_column(s, names, "t");
  kgs_append(&s->legend, "%s\n", KGS_LEGEND_MARK);
  for (KgsListEntry entry = {0}; kgs_next_entry(probes, &entry);)
    KGS_TRY(add_probe(s, names, &entry, grid));
  for (KgsListEntry entry = {0}; kgs_next_entry(integrals, &entry);)
    KGS_TRY(add_integral(s, names, &entry));
  return KGS_OK;
}

static KgsEntries integrals_of(const KgsSettings *settings, const KgsConstants *constants) {
  return (KgsEntries){"-integrals", kgs_unless_none(settings->reduced.integrals),
                      settings->grid.dim, constants, 0};
}

KgsStatus kgs_series_read(KgsSeries *s, const KgsSettings *settings) {
  const KgsGrid *grid = &settings->grid;
  KgsConstants constants = kgs_formula_constants(settings);
  KgsEntries probes = {"-probes", kgs_unless_none(settings->reduced.probes), grid->dim, &constants,
                       0};
  KgsEntries integrals = integrals_of(settings, &constants);
  *s = (KgsSeries){.cadence = kgs_cadence(settings, settings->reduced.series_every, 0)};
  KGS_TRY(kgs_check_entries(&probes));
  KGS_TRY(kgs_check_entries(&integrals));
  s->probe_count = probes.count;
  s->integral_count = integrals.count;
  s->columns = KGS_FIELDS * probes.count + integrals.count;
  s->probes = kgs_zeroed((size_t)(probes.count + 1) * sizeof *s->probes);
  s->values = kgs_zeroed((size_t)(s->columns + 1) * sizeof *s->values);
  void *names = NULL;
  KgsStatus status = add_columns(s, &names, &probes, &integrals, grid);
  tdestroy(names, free);
  add_constants(s, &settings->constants, integrals.text);
  return status;
}

KgsStatus kgs_series_parse(KgsSeries *s, const KgsSettings *settings, int threads) {
  KgsConstants constants = kgs_formula_constants(settings);
  KgsEntries integrals = integrals_of(settings, &constants);
  integrals.count = s->integral_count;
  return kgs_integrals_read(&integrals, threads, &s->integrals);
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

/* With its legend, if there is one. */
static KgsStatus set_aside(KgsFolder *folder, const KgsText *legend, const char *why) {
  int number = 1;
  while (!is_free(folder, number)) number++;
  if (legend) KGS_TRY(publish_text(folder, kgs_kept_series(number, "txt").text, legend));
  KGS_TRY(kgs_move(folder, KGS_SERIES_FILE, kgs_kept_series(number, "csv").text));
  kgs_warn(MPI_COMM_SELF, "%s, so the series so far is kept as %s/%s", why,
           kgs_folder_place(folder).text, kgs_kept_series(number, "csv").text);
  return KGS_OK;
}

/* A legend of kgs 0.2.0 ends before the constants. */
static bool means_the_same(const KgsSeries *s, const KgsText *old) {
  if (!kgs_starts_with(s->legend.data, old->data)) return false;
  return s->legend.length == old->length ||
         (kgs_starts_with(s->legend.data + old->length, CONSTANT) &&
          !strstr(old->data, "\n" CONSTANT));
}

static KgsStatus check_by_legend(const KgsSeries *s, KgsFolder *folder, const KgsText *old,
                                 const KgsRewind *rewind) {
  if (means_the_same(s, old)) return KGS_OK;
  int64_t last_step;
  KGS_TRY(kgs_table_rewind(folder, KGS_SERIES_FILE, rewind, &last_step));
  return last_step < 0 ? KGS_OK : set_aside(folder, old, "the probes or integrals have changed");
}

static KgsLabel legend_checksum(const KgsSeries *s) {
  return kgs_label("%016" PRIx64, kgs_checksum(s->legend.data, (int64_t)s->legend.length, 0));
}

void kgs_series_note(const KgsSeries *s, KgsText *note) {
  if (s->columns > 0) kgs_append(note, KGS_LEGEND_FILE " %s\n", legend_checksum(s).text);
  kgs_table_note(&s->table, note);
}

/* An equal header does not prove equal columns, but the checkpoint may vouch for them. The table
 * itself sets aside a file with another header. */
static KgsStatus check_without_legend(const KgsSeries *s, KgsFolder *folder, const char *note) {
  if (kgs_folder_has(folder, KGS_LEGEND_FILE))
    KGS_TRY(kgs_set_aside(folder, KGS_LEGEND_FILE, "was not written by kgs"));
  const char *noted = kgs_noted(note, KGS_LEGEND_FILE);
  if (noted && kgs_starts_with(noted, legend_checksum(s).text)) return KGS_OK;
  KgsCsvReader old = kgs_csv_open(kgs_in_folder(folder, KGS_SERIES_FILE).path.text);
  bool fits = strcmp(old.line.data, s->header.data) == 0;
  kgs_csv_close(&old);
  if (!fits) return KGS_OK;
  return set_aside(folder, NULL,
                   KGS_LEGEND_FILE " is gone, and the probes or integrals may have changed");
}

static KgsStatus replace_legend(const KgsSeries *s, KgsFolder *folder, const KgsRewind *rewind) {
  KgsText old = {0};
  kgs_read_file(kgs_in_folder(folder, KGS_LEGEND_FILE).path.text, 1 << 30, &old);
  KgsStatus status = old.data && kgs_starts_with(old.data, KGS_LEGEND_MARK)
                         ? check_by_legend(s, folder, &old, rewind)
                         : check_without_legend(s, folder, rewind->note);
  free(old.data);
  return status == KGS_OK ? publish_text(folder, KGS_LEGEND_FILE, &s->legend) : status;
}

static KgsStatus open_on_root(KgsSeries *s, KgsFolder *folder, const KgsRewind *rewind) {
  if (s->columns == 0)
    return kgs_table_rewind(folder, KGS_SERIES_FILE, rewind, &s->cadence.last_step);
  KGS_TRY(replace_legend(s, folder, rewind));
  KGS_TRY(kgs_table_open(&s->table, folder, KGS_SERIES_FILE, s->header.data, rewind));
  s->cadence.last_step = s->table.last.step;
  return KGS_OK;
}

KgsStatus kgs_series_open(KgsSeries *s, KgsFolder *folder, const KgsRewind *rewind) {
  KGS_TRY(KGS_ON_ROOT(folder->comm, open_on_root(s, folder, rewind)));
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

static KgsStatus add_row(KgsSeries *s, KgsInstant when) {
  s->row.length = 0;
  kgs_append(&s->row, "%" PRId64 ",%.17g", when.step, when.t);
  for (int column = 0; column < s->columns; column++)
    kgs_append(&s->row, ",%.17g", s->values[column]);
  kgs_append_bytes(&s->row, "\n", 1);
  return kgs_table_add(&s->table, s->row.data);
}

KgsStatus kgs_series_add(KgsSeries *s, KgsSpace *space, KgsPotential *potential, KgsInstant when) {
  double *integrals = s->values + (ptrdiff_t)KGS_FIELDS * s->probe_count;
  s->cadence.last_step = when.step;
  kgs_fields_at(s->probes, s->probe_count, space, s->values);
  kgs_integrate(&s->integrals, space, potential, when.t, integrals);
  if (kgs_rank(space->comm) == 0) check_integrals(s, integrals, when.t);
  return KGS_ON_ROOT(space->comm, add_row(s, when));
}
