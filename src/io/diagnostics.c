#include "io/diagnostics.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Frees the line. */
static KgsStatus append_line(KgsDiagnostics *table, KgsText line) {
  int error = kgs_write_at(table->file, line.data, (int64_t)line.length, table->size);
  free(line.data);
  if (!error) table->size += (int64_t)line.length;
  if (error && ftruncate(table->file, table->size) != 0) error = errno;
  return error ? kgs_file_error("write", table->path.text, error) : KGS_OK;
}

static KgsText header(int dim) {
  KgsText line = {0};
  kgs_append(&line, "step,t,mass,energy");
  for (int axis = 0; axis < dim; axis++) kgs_append(&line, ",momentum_%d", axis + 1);
  kgs_append(&line, ",max_psi,max_z,tail\n");
  return line;
}

/* Finds the end of the header and of the whole rows up to `last_step`. */
static void measure_kept(KgsDiagnostics *table, int64_t last_step) {
  FILE *file = fopen(table->path.text, "r");
  if (!file) return;
  char *line = NULL, *end;
  size_t capacity = 0;
  for (ssize_t length; (length = getline(&line, &capacity, file)) > 0; table->size += length) {
    int64_t step = strtoll(line, &end, 10);
    bool is_row = end != line;
    if (line[length - 1] != '\n' || line[0] == '\0' || (is_row && step > last_step)) break;
    if (is_row) table->last_step = step;
  }
  free(line);
  fclose(file);
}

KgsStatus kgs_diagnostics_open(const char *path, int dim, int64_t last_step,
                               KgsDiagnostics *table) {
  *table = (KgsDiagnostics){.path = kgs_path("%s", path), .dim = dim, .last_step = -1};
  measure_kept(table, last_step);
  table->file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  table->is_open = table->file >= 0;
  if (!table->is_open || ftruncate(table->file, table->size) != 0)
    return kgs_file_error("write", path, errno);
  return table->size > 0 ? KGS_OK : append_line(table, header(dim));
}

KgsStatus kgs_diagnostics_add(KgsDiagnostics *table, int64_t step, double t,
                              const KgsInvariants *v) {
  if (step == table->last_step) return KGS_OK;
  table->last_step = step;
  KgsText line = {0};
  kgs_append(&line, "%" PRId64 ",%.17g,%.17g,%.17g", step, t, v->mass, v->energy);
  for (int axis = 0; axis < table->dim; axis++) kgs_append(&line, ",%.17g", v->momentum[axis]);
  kgs_append(&line, ",%.17g,%.17g,%.17g\n", v->max_psi, v->max_z, v->tail);
  return append_line(table, line);
}

KgsStatus kgs_diagnostics_sync(const KgsDiagnostics *table) {
  if (fsync(table->file) == 0 || errno == EINVAL) return KGS_OK;
  return kgs_file_error("write", table->path.text, errno);
}

void kgs_diagnostics_close(KgsDiagnostics *table) {
  if (table->is_open) close(table->file);
  table->is_open = false;
}
