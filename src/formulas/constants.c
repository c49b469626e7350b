#include "formulas/constants.h"

#include <ctype.h>
#include <stddef.h>
#include <strings.h>

const KgsConstant *kgs_constant(const KgsConstants *constants, const char *name) {
  for (int i = 0; constants && i < constants->count; i++)
    if (strcasecmp(name, constants->of[i].name) == 0) return &constants->of[i];
  return NULL;
}

void kgs_add_constant(KgsConstants *constants, const char *name, double value) {
  KgsConstant *added = &constants->of[constants->count++];
  *added = (KgsConstant){.value = value};
  for (int i = 0; name[i]; i++) added->name[i] = (char)tolower((unsigned char)name[i]);
}

KgsConstants kgs_constants_with_c(const KgsConstants *constants, double c) {
  KgsConstants all = constants ? *constants : (KgsConstants){0};
  if (!kgs_constant(&all, "c")) kgs_add_constant(&all, "c", c);
  return all;
}
