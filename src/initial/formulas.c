#include "initial/formulas.h"

#include "formulas/expression.h"

static const char *const options[KGS_FORMULAS] = {"-init_z",      "-init_z_t",     "-init_psi_re",
                                                  "-init_psi_im", "-init_psi_abs", "-init_psi_arg"};

typedef struct {
  const KgsGrid *grid;
  KgsExpression *of[KGS_FORMULAS];
} Formulas;

/* For z, z_t and ψ: the largest value, then the largest jump across the box along each axis. */
typedef struct {
  double size, jump[3];
} Extent;

static KgsStatus compile(char *const *texts, const KgsDatumContext *context, Formulas *formulas) {
  *formulas = (Formulas){.grid = &context->grid};
  KgsConstants constants = kgs_constants_with_c(&context->constants, context->model.c);
  for (int f = 0; f < KGS_FORMULAS; f++)
    if (texts[f] &&
        kgs_expression_create(texts[f], context->grid.dim, &constants, &formulas->of[f]) != KGS_OK)
      return KGS_REFUSE("%s: %s", options[f], kgs_error_message());
  return KGS_OK;
}

static void release(Formulas *formulas) {
  for (int f = 0; f < KGS_FORMULAS; f++) kgs_expression_destroy(formulas->of[f]);
}

KgsStatus kgs_formulas_check(char *const texts[KGS_FORMULAS], const KgsDatumContext *context,
                             const char **builder) {
  Formulas formulas;
  KgsStatus status = compile(texts, context, &formulas);
  *builder = NULL;
  for (int f = 0; f < KGS_FORMULAS; f++)
    if (formulas.of[f] && kgs_uses_state(formulas.of[f])) *builder = options[f];
  release(&formulas);
  return status;
}

/* The site's state, with the parts replaced that have a formula. Returns one that is not finite,
 * or −1. */
static int evaluate(const Formulas *formulas, const KgsSite *site, KgsPoint *point) {
  bool polar = formulas->of[KGS_PSI_ABS] || formulas->of[KGS_PSI_ARG];
  double v[KGS_FORMULAS] = {site->z,
                            site->z_t,
                            creal(site->psi),
                            cimag(site->psi),
                            polar ? cabs(site->psi) : 0,
                            polar ? carg(site->psi) : 0};
  for (int f = 0; f < KGS_FORMULAS; f++) {
    if (formulas->of[f]) v[f] = kgs_evaluate(formulas->of[f], site);
    if (formulas->of[f] && !isfinite(v[f])) return f;
  }
  *point = (KgsPoint){v[KGS_Z], v[KGS_Z_T],
                      polar ? v[KGS_PSI_ABS] * kgs_cis(v[KGS_PSI_ARG])
                            : CMPLX(v[KGS_PSI_RE], v[KGS_PSI_IM])};
  return -1;
}

static void widen(const Formulas *formulas, const KgsSite *site, KgsPoint point,
                  Extent extents[3]) {
  const KgsGrid *grid = formulas->grid;
  double complex here[3] = {point.z, point.z_t, point.psi};
  for (int f = 0; f < 3; f++) extents[f].size = fmax(extents[f].size, sqrt(kgs_abs2(here[f])));
  for (int axis = 0; axis < 3; axis++) {
    if (axis >= grid->dim || site->x[axis] != grid->origin[axis]) continue;
    KgsSite across = *site;
    across.x[axis] += grid->length[axis];
    KgsPoint image;
    if (evaluate(formulas, &across, &image) >= 0) continue;
    double complex there[3] = {image.z, image.z_t, image.psi};
    for (int f = 0; f < 3; f++)
      extents[f].jump[axis] = fmax(extents[f].jump[axis], cabs(there[f] - here[f]));
  }
}

static KgsStatus overwrite(const Formulas *formulas, KgsSpace *space, double t, Extent extents[3]) {
  for (int64_t i = 0; i < space->layout.slab.size; i++) {
    KgsSite site = kgs_site(formulas->grid, &space->layout.slab, i, t);
    KgsPoint point = kgs_get_point(space, i);
    site.z = point.z, site.z_t = point.z_t, site.psi = point.psi;
    int bad = evaluate(formulas, &site, &point);
    if (bad >= 0)
      return KGS_REFUSE("%s is not finite at %s; guard that place, as in x == 0 ? 1 : sin(x)/x",
                        options[bad], kgs_show_position(formulas->grid, site.x).text);
    kgs_put_point(space, i, point);
    widen(formulas, &site, point, extents);
  }
  return KGS_OK;
}

static void warn_unless_periodic(MPI_Comm comm, Extent extents[3]) {
  static const char *const names[] = {"z", "z_t", "psi"};
  MPI_Allreduce(MPI_IN_PLACE, extents, 3 * sizeof(Extent) / sizeof(double), MPI_DOUBLE, MPI_MAX,
                comm);
  for (int f = 0; f < 3; f++) {
    for (int axis = 0; axis < 3; axis++) {
      if (extents[f].jump[axis] <= 1e-6 * extents[f].size + 1e-14) continue;
      kgs_warn(comm,
               "the formula for %s is not periodic: it jumps by %.2g across the box along %c; "
               "check -length and -origin",
               names[f], extents[f].jump[axis], "xyz"[axis]);
      return;
    }
  }
}

KgsStatus kgs_formulas_apply(char *const texts[KGS_FORMULAS], KgsSpace *space,
                             const KgsDatumContext *context, double t) {
  bool any = false;
  for (int f = 0; f < KGS_FORMULAS; f++) any = any || texts[f];
  if (!any) return KGS_OK;
  Formulas formulas;
  Extent extents[3] = {{0}};
  KgsStatus status = compile(texts, context, &formulas);
  if (status == KGS_OK) status = overwrite(&formulas, space, t, extents);
  release(&formulas);
  KGS_TRY(kgs_agree(space->comm, status));
  warn_unless_periodic(space->comm, extents);
  return KGS_OK;
}
