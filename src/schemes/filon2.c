/* The Filon scheme on two nodes, which interpolates ρ linearly in time. With the symbols of
 * filon_symbols.h, a step is
 *
 *     kick(p₀, g₀)    drift(τ)    kick(p̄₀, g₁)
 *
 * It takes one complex and one real pair of transforms. */
#include "schemes/filon.h"

static const KgsFilonScheme FILON2 = {2, {-1, 1}, .nu0 = M_PI};

static void symbols(const KgsEntry *at, const KgsFilonStep *filon) {
  KgsFilonSymbols s;
  kgs_set_filon_ends(at, filon, &s);
}

static void tabulate(const KgsStep *step) {
  KgsFilonStep filon = kgs_filon_step(&FILON2, step);
  kgs_set_psi_flow(step, KGS_DRIFT_PSI, filon.drifts[0]);
  KGS_TABULATE(step->space, symbols(at, &filon));
}

const KgsScheme kgs_filon2 = {
    .name = "filon2",
    .summary = "order 2 uniformly in c",
    .traits = KGS_FILON_TRAITS,
    .order = 2,
    .tables = KGS_FILON_TABLES_END,
    .chirps = KGS_DRIFT_CHIRPS_END,
    .tabulate = tabulate,
    .advance = kgs_filon_open,
    .land = kgs_land_psi,
    .close = kgs_filon_close,
};
