#include "schemes/scheme.h"

#include <string.h>

static const KgsScheme *const schemes[] = {&kgs_ua1,    &kgs_ua2,   &kgs_filon2, &kgs_filon4,
                                           &kgs_strang, &kgs_limit, NULL};

const char *kgs_scheme_name(int index) { return schemes[index] ? schemes[index]->name : NULL; }

const KgsScheme *kgs_scheme(const char *name) {
  const KgsScheme *const *scheme = schemes;
  while (*scheme && strcmp((*scheme)->name, name) != 0) scheme++;
  return *scheme;
}

KgsStatus kgs_scheme_check(const KgsScheme *scheme, const KgsModel *model) {
  if (!scheme->needs_half_dispersion || model->alpha == 0.5) return KGS_OK;
  KgsLabel others = {""};
  for (const KgsScheme *const *other = schemes; *other; other++)
    if (!(*other)->needs_half_dispersion)
      others = kgs_label("%s%s%s", others.text, others.text[0] ? ", " : "", (*other)->name);
  return KGS_REFUSE("-scheme %s is derived for -dispersion 0.5 only, not %g; use one of %s",
                    scheme->name, model->alpha, others.text);
}

void kgs_scheme_reserve(const KgsScheme *scheme, int dim, KgsSpaceOptions *options) {
  int64_t arrays = KGS_WORK + kgs_max(scheme->work[dim - 1], KGS_LEAST_WORK);
  options->arrays = (int)kgs_max(options->arrays, arrays);
  options->tables = (int)kgs_max(options->tables, scheme->tables);
}
