#include "schemes/drift.h"

#include "spectral/chirp.h"

KgsDrift kgs_drift(const KgsStep *step, long double share) {
  long double h = share * step->exact_tau;
  return (KgsDrift){(double)h, kgs_carrier(&step->model, h), exp(-step->model.nu * (double)h)};
}

/* Λ is Ω less a shift that does not cancel, so that the carrier keeps its digits. */
double complex kgs_damped_u_flow(KgsDrift drift, double gamma, const KgsMode *mode) {
  double half = gamma / 2, Omega = mode->Omega, h = drift.h;
  if (half == 0) return kgs_u_flow(drift, mode);
  double Lambda = sqrt(fabs((Omega - half) * (Omega + half)));
  if (Omega <= half) { // in terms of the slower mode, which neither overflows nor cancels
    double slow = exp(-h * Omega * Omega / (half + Lambda)), apart = expm1(-2 * h * Lambda);
    return slow * CMPLX(1 + apart / 2, Omega * (Lambda > 0 ? -apart / (2 * Lambda) : h));
  }
  double complex wave =
      2 * Lambda < Omega ? kgs_cis(h * Lambda)
                         : kgs_u_flow(drift, mode) * kgs_cis(-h * half * half / (Omega + Lambda));
  return exp(-h * half) * CMPLX(creal(wave), Omega / Lambda * cimag(wave));
}

static bool drifts_by_chirp(const KgsModel *model) { return model->s == 1; }

KgsNeeds kgs_needs_of_psi_drifts(const KgsModel *model, int count) {
  return drifts_by_chirp(model) ? (KgsNeeds){.chirps = count} : (KgsNeeds){.tables = 2 * count};
}

static KgsComplexSymbol table_of(int number) { return (KgsComplexSymbol){2 * number}; }

static void set_entry(const KgsEntry *at, const KgsModel *model, int number, KgsDrift drift) {
  KgsMode mode = kgs_mode(model, at->K);
  kgs_set(at, table_of(number), kgs_psi_flow(drift, &mode));
}

void kgs_set_psi_drift(const KgsStep *step, int number, KgsDrift drift) {
  if (drifts_by_chirp(&step->model))
    kgs_set_chirp(step->space, (KgsChirp){number}, drift.decay, -drift.h * step->model.alpha);
  else
    KGS_TABULATE(step->space, set_entry(at, &step->model, number, drift));
}

KGS_KERNEL static void multiply_by_table(KgsChunk *chunk, KgsComplexSymbol symbol,
                                         KgsComplexes from, KgsComplexes to) {
  KgsComplexes s = kgs_at(chunk, symbol);
  KGS_EACH (i, chunk) kgs_put(to, i, kgs_get(s, i) * kgs_get(from, i));
}

void kgs_drift_psi(KgsChunk *chunk, const KgsStep *step, int number, KgsComplexes from,
                   KgsComplexes to) {
  if (drifts_by_chirp(&step->model))
    kgs_multiply_by_chirp(chunk, (KgsChirp){number}, from, to);
  else
    multiply_by_table(chunk, table_of(number), from, to);
}
