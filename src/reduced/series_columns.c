/* From -probes and -integrals to the columns of a series. */
#include "reduced/series.h"

#include "base/memory.h"
#include "folder/names.h"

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
  *s = (KgsSeries){.pace = {settings->timing.t_start, settings->reduced.series_every, -1}};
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
