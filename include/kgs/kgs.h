/* libkgs solves the Klein–Gordon–Schrödinger system on a periodic box,
 *
 *     c⁻² z_tt − Δz + c² z = |ψ|²        i ψ_t + α Δψ + z ψ = 0,
 *
 * with an error that is bounded uniformly in c. kgs_solver_create_with takes the options that add
 * a potential and other terms, and c = ∞.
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
  const char *scheme;   /* one of those that -scheme takes [filon4] */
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

/* Counted from the solver's making, or from kgs_solver_restart. */
typedef struct {
  int64_t steps;       /* whole steps */
  int64_t trial_steps; /* those that a tolerance spent beside them, to measure errors */
  double dt;           /* the length of the last step, or 0 before the first */
  const char *scheme;  /* its scheme, or NULL before the first */
} KgsStepping;

typedef struct KgsSolver KgsSolver;

/* Collective. Makes a solver whose fields are zero. On failure *solver is NULL. */
KGS_API KgsStatus kgs_solver_create(MPI_Comm comm, const KgsProblem *problem, KgsSolver **solver);

/* Collective. Makes a solver from options of the system, the initial state and the stepping, with
 * -threads and -fft_plan. They are words as on the command line of kgs, and end with NULL:
 *
 *     (const char *[]){"-grid", "64,64", "-init", "gaussian", "-tolerance", "1e-8", NULL}
 *
 * Defaults and messages are those of the program, and so are the warnings, which go to stderr. */
KGS_API KgsStatus kgs_solver_create_with(MPI_Comm comm, const char *const options[],
                                         KgsSolver **solver);

/* Collective. Changes options of the stepping, such as -scheme, -dt, -tolerance and -t_end. */
KGS_API KgsStatus kgs_solver_configure(KgsSolver *solver, const char *const options[]);

/* Collective. Makes an independent solver on the same ranks, which goes on with the same bits. It
 * has no figures of the initial state, and no kgs_solver_interrupt_when. On failure *copy is NULL.
 */
KGS_API KgsStatus kgs_solver_copy(KgsSolver *solver, KgsSolver **copy);

/* Collective. Accepts NULL. Call it before MPI_Finalize. */
KGS_API void kgs_solver_destroy(KgsSolver *solver);

KGS_API KgsGrid kgs_solver_grid(const KgsSolver *solver);
KGS_API KgsSlab kgs_solver_slab(const KgsSolver *solver);

/* The options of the system, and those of the stepping that were given, as the text of an options
 * file. It lasts until the solver is configured or destroyed. */
KGS_API const char *kgs_solver_options(const KgsSolver *solver);

KGS_API KgsStepping kgs_solver_stepping(const KgsSolver *solver);

/* It starts at 0, or at the time of -init_file. */
KGS_API double kgs_solver_time(const KgsSolver *solver);

/* Collective. Keeps the state, and starts afresh from it at the time t. */
KGS_API KgsStatus kgs_solver_restart(KgsSolver *solver, double t);

/* The figures of a wave of -init_waves, counted from 0. False if there is no such wave. */
KGS_API bool kgs_solver_wave(const KgsSolver *solver, int index, double *frequency, double *mass,
                             double *residual);

/* The figures of -init_ground, whose ψ turns as e^{i·frequency·t}. False without that option. */
KGS_API bool kgs_solver_ground(const KgsSolver *solver, double *frequency, double *energy,
                               double *residual);

/* Collective. Copies in this rank's slab of each field. NULL stands for a field of zeros. */
KGS_API KgsStatus kgs_solver_set(KgsSolver *solver, const double *z, const double *z_t,
                                 const double *psi_re, const double *psi_im);

/* Collective. The same, but a field that is NULL stays as it is. */
KGS_API KgsStatus kgs_solver_update(KgsSolver *solver, const double *z, const double *z_t,
                                    const double *psi_re, const double *psi_im);

/* Collective. Copies out this rank's slab of each field that is not NULL. Reading does not change
 * a bit of what follows, and reading the same state again costs only the copy. */
KGS_API KgsStatus kgs_solver_get(KgsSolver *solver, double *z, double *z_t, double *psi_re,
                                 double *psi_im);

/* Collective. Writes a snapshot, and makes its folder if need be. It replaces no file but another
 * snapshot. */
KGS_API KgsStatus kgs_solver_save(KgsSolver *solver, const char *path);

/* Collective. Advances by `duration` in the fewest equal steps that are no longer than dt. */
KGS_API KgsStatus kgs_solver_advance(KgsSolver *solver, double duration, double dt);

/* Collective. Advances by `duration` in steps that it chooses, for a relative H¹ error of about
 * `tolerance` per unit of time. None is longer than longest_dt, unless that is 0. Where no scheme
 * was asked for, it chooses that too. Fails, and can go on from its time, if the tolerance is out
 * of reach. */
KGS_API KgsStatus kgs_solver_advance_within(KgsSolver *solver, double duration, double tolerance,
                                            double longest_dt);

/* Collective. Advances by `duration`, with the step that -dt or -tolerance gives. */
KGS_API KgsStatus kgs_solver_advance_by(KgsSolver *solver, double duration);

/* Collective. Advances to -t_end, in the very steps that the program takes. */
KGS_API KgsStatus kgs_solver_solve(KgsSolver *solver);

/* Call on every rank, or on none. Before each step, every rank calls asked(context). If that is
 * true on any, the advance ends with KGS_FAILED, and the solver can go on from its time. NULL ends
 * this. */
KGS_API void kgs_solver_interrupt_when(KgsSolver *solver, bool (*asked)(void *context),
                                       void *context);

/* Collective. Every rank gets the values of the whole box. */
KGS_API KgsStatus kgs_solver_invariants(KgsSolver *solver, KgsInvariants *invariants);

/* What went wrong in the last call that did not return KGS_OK. */
KGS_API const char *kgs_error_message(void);

/* From now on each warning of this process goes to listener(message, context) in place of stderr,
 * without its prefix and newline. Only rank 0 of a communicator warns. NULL ends this. */
KGS_API void kgs_on_warning(void (*listener)(const char *message, void *context), void *context);

KGS_API const char *kgs_version(void);

#ifdef __cplusplus
}
#endif

#endif
