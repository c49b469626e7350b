#include "schemes/scheme.h"

#include <string.h>
#include <strings.h>

static const KgsScheme *const schemes[] = {&kgs_ua1,    &kgs_ua2,      &kgs_filon2,
                                           &kgs_filon4, &kgs_lobatto7, &kgs_split6,
                                           &kgs_strang, &kgs_limit,    NULL};

const char *kgs_scheme_name(int index) { return schemes[index] ? schemes[index]->name : NULL; }

const KgsScheme *kgs_scheme(const char *name) {
  const KgsScheme *const *scheme = schemes;
  while (*scheme && strcasecmp((*scheme)->name, name) != 0) scheme++;
  return *scheme;
}

KgsLabel kgs_schemes_with(unsigned traits) {
  KgsLabel names = {""};
  for (const KgsScheme *const *scheme = schemes; *scheme; scheme++)
    if (((*scheme)->traits & traits) == traits)
      names = kgs_label("%s%s%s", names.text, names.text[0] ? ", " : "", (*scheme)->name);
  return names;
}

unsigned kgs_traits_for(const KgsModel *model, const KgsDamping *damping) {
  return (model->alpha != 0.5 ? KGS_ANY_DISPERSION : 0) | (damping->nu != 0 ? KGS_DAMPS_PSI : 0) |
         (damping->gamma != 0 ? KGS_DAMPS_Z : 0);
}

KgsStatus kgs_scheme_check(const KgsScheme *scheme, const KgsModel *model,
                           const KgsDamping *damping) {
  unsigned needed = kgs_traits_for(model, damping), lacking = needed & ~scheme->traits;
  if (!lacking) return KGS_OK;
  KgsLabel others = kgs_schemes_with(needed);
  KgsLabel fault = lacking & KGS_ANY_DISPERSION
                       ? kgs_label("is derived for -dispersion 0.5 only, not %g", model->alpha)
                       : kgs_label("cannot take -damping_%s", lacking & KGS_DAMPS_Z ? "z" : "psi");
  return KGS_REFUSE("-scheme %s %s; use %s%s", scheme->name, fault.text,
                    strchr(others.text, ',') ? "one of " : "", others.text);
}

void kgs_scheme_reserve(const KgsScheme *scheme, int dim, KgsSpaceOptions *options) {
  options->arrays = (int)kgs_max(options->arrays, kgs_max(scheme->arrays[dim - 1], KGS_COMMON_END));
  options->tables = (int)kgs_max(options->tables, scheme->tables);
  options->chirps = (int)kgs_max(options->chirps, scheme->chirps);
  options->stages = (int)kgs_max(options->stages, scheme->stages[dim - 1]);
}

KgsDrift kgs_drift(const KgsStep *step, long double share) {
  long double h = share * step->exact_tau;
  return (KgsDrift){(double)h, kgs_carrier(step->model.c, h), exp(-step->damping.nu * (double)h)};
}

void kgs_set_psi_flow(const KgsStep *step, KgsChirp flow, KgsDrift drift) {
  kgs_set_chirp(step->space, flow, drift.decay, -drift.h * step->model.alpha);
}
