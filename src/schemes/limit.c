/* The system in the limit c → ∞, which is linear and solved exactly:
 *
 *     û ← e^{iτc²} e^{iτK/2} û        ψ̂ ← e^{−iταK} ψ̂ */
#include "schemes/catalogue.h"
#include "schemes/drift.h"

#define TABLES(NEW, REUSE) NEW(ComplexSymbol, E) NEW(ComplexSymbol, S)
KGS_DECLARE(TABLES, 0);

static void symbols(const KgsEntry *at, const KgsStep *step, KgsDrift whole) {
  KgsMode mode = kgs_mode(&step->model, at->K);
  kgs_set(at, E, whole.carrier * kgs_cis(step->tau * at->K / 2));
  kgs_set(at, S, kgs_psi_flow(whole, &mode));
}

static void tabulate(const KgsStep *step) {
  KgsDrift whole = kgs_drift(step, 1);
  KGS_TABULATE(step->space, symbols(at, step, whole));
}

KGS_KERNEL static void flow(KgsChunk *chunk) {
  KgsComplexes u = kgs_at(chunk, KGS_U_HAT), psi = kgs_at(chunk, KGS_PSI_HAT);
  KgsComplexes e = kgs_at(chunk, E), s = kgs_at(chunk, S);
  KGS_EACH (i, chunk) {
    kgs_put(u, i, kgs_get(e, i) * kgs_get(u, i));
    kgs_put(psi, i, kgs_get(s, i) * kgs_get(psi, i));
  }
}

static void advance(const KgsStep *step) {
  KGS_SWEEP(kgs_over_modes(step->space, 0, 0), flow(chunk));
}

static KgsNeeds needs(const KgsScheme *scheme, const KgsModel *model, int dim) {
  (void)scheme, (void)model, (void)dim;
  return (KgsNeeds){.tables = TABLES_END};
}

const KgsScheme kgs_limit = {
    .name = "limit",
    .summary = "the linear system of the limit of large c",
    .traits = KGS_ANY_DISPERSION | KGS_DAMPS_PSI | KGS_KEEPS_MASS | KGS_DROPS_COUPLING,
    .needs = needs,
    .tabulate = tabulate,
    .advance = advance,
};
