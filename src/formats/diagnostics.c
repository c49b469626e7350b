#include "formats/diagnostics.h"

#include "folder/names.h"

#include <inttypes.h>
#include <stdlib.h>

KgsStatus kgs_diagnostics_open(KgsTable *table, KgsFolder *folder, int dim, int64_t last_step) {
  KgsLabel header = kgs_label("step,t,mass,energy");
  for (int axis = 0; axis < dim; axis++)
    header = kgs_label("%s,momentum_%d", header.text, axis + 1);
  header = kgs_label("%s,max_psi,max_z,tail", header.text);
  return kgs_table_open(table, folder, KGS_DIAGNOSTICS_FILE, header.text, last_step);
}

KgsStatus kgs_diagnostics_add(KgsTable *table, int dim, int64_t step, double t,
                              const KgsInvariants *v) {
  KgsText row = {0};
  kgs_append(&row, "%" PRId64 ",%.17g,%.17g,%.17g", step, t, v->mass, v->energy);
  for (int axis = 0; axis < dim; axis++) kgs_append(&row, ",%.17g", v->momentum[axis]);
  kgs_append(&row, ",%.17g,%.17g,%.17g\n", v->max_psi, v->max_z, v->tail);
  KgsStatus status = kgs_table_add(table, step, row.data);
  free(row.data);
  return status;
}
