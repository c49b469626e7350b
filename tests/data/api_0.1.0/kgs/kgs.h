/* libkgs solves the Klein–Gordon–Schrödinger system on a periodic box,
 *
 *     c⁻² z_tt − Δz + c² z = |ψ|²        i ψ_t + α Δψ + z ψ = 0,
 *
 * with an error that is bounded uniformly in c.
 *
 * Initialise MPI first, with MPI_THREAD_FUNNELED or better if you ask for threads. A function
 * marked "collective" must be called by every rank of the solver's communicator, with the same
 * scalar arguments, and returns the same status on all of them. Call from one thread only. */
#ifndef KGS_KGS_H
#define KGS_KGS_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KGS_API __attribute__((visibility("default")))

/* The values are also the exit codes of the kgs program. */
typedef enum {
  KGS_OK = 0,
  KGS_FAILED = 1,    /* a non-finite state, an I/O error, too little memory */
  KGS_BAD_INPUT = 2, /* nothing was changed */
} KgsStatus;

/* Point j of an axis lies at origin + j·length/points. Entry 0 is the axis x1. */
typedef struct {
  int dim; /* 1, 2 or 3; later entries are ignored */
  int64_t points[3];
  double length[3];
  double origin[3];
} KgsGrid;

/* What to solve, and how. A member left at zero takes the default in brackets. */
typedef struct {
  KgsGrid grid;
  double c;             /* the speed of light, 1e-3 to 1e8 */
  double dispersion;    /* α [0.5] */
  const char *scheme;   /* ua1, ua2, filon2, filon4, strang or limit [filon4] */
  bool dealias;         /* the two-thirds rule [off] */
  int threads;          /* per rank [1] */
  const char *fft_plan; /* estimate, measure or patient [measure] */
} KgsProblem;

/* The points that this rank owns: count[l] of them from index start[l] along each axis. They are
 * stored with x1 running fastest. Only the last axis is cut, and a 1D grid lies on rank 0 alone.
 * `size` is the product of the counts, and may be 0. */
typedef struct {
  int64_t start[3];
  int64_t count[3];
  int64_t size;
} KgsSlab;

typedef struct {
  double mass;        /* ∫ |ψ|² */
  double energy;      /* ∫ ½(c⁻² z_t² + |∇z|² + c² z²) + α|∇ψ|² − z|ψ|² */
  double momentum[3]; /* ∫ Im(ψ̄ ∇ψ) − c⁻² z_t ∇z */
  double max_psi;     /* the largest |ψ| on the grid */
  double max_z;       /* the largest |z| on the grid */
  double tail;        /* the share of the L² norm in the top third of the modes */
} KgsInvariants;

typedef struct KgsSolver KgsSolver;

/* Collective. Makes a solver whose fields are zero. On failure *solver is NULL. */
KGS_API KgsStatus kgs_solver_create(MPI_Comm comm, const KgsProblem *problem, KgsSolver **solver);

/* Collective. Accepts NULL. Call it before MPI_Finalize. */
KGS_API void kgs_solver_destroy(KgsSolver *solver);

KGS_API KgsSlab kgs_solver_slab(const KgsSolver *solver);

/* Collective. Copies in this rank's slab of each field. NULL stands for a field of zeros. */
KGS_API KgsStatus kgs_solver_set(KgsSolver *solver, const double *z, const double *z_t,
                                 const double *psi_re, const double *psi_im);

/* Collective. Copies out this rank's slab of each field that is not NULL. Reading does not change
 * a bit of what follows. */
KGS_API KgsStatus kgs_solver_get(KgsSolver *solver, double *z, double *z_t, double *psi_re,
                                 double *psi_im);

/* Collective. Advances by `duration` in the fewest equal steps that are no longer than dt. */
KGS_API KgsStatus kgs_solver_advance(KgsSolver *solver, double duration, double dt);

/* Collective. Every rank gets the values of the whole box. */
KGS_API KgsStatus kgs_solver_invariants(KgsSolver *solver, KgsInvariants *invariants);

/* What went wrong in the last call that did not return KGS_OK. */
KGS_API const char *kgs_error_message(void);

KGS_API const char *kgs_version(void);

#ifdef __cplusplus
}
#endif

#endif
