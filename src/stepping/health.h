/* Warns when a run cannot be trusted: the step is too long, the grid too coarse, dealiasing cuts
 * too much, matter leaves an isolated field, or a tolerance is out of reach. A warning comes again
 * whenever its fault has grown tenfold.
 *
 * The equations on any grid keep their energy, so a drift is the step's fault. A step that pumps
 * energy into high modes also fills the tail, and does so first. So the grid is blamed only for a
 * tail that holds far more energy than has drifted. */
#pragma once

#include "stepping/control.h"

/* A larger `tail` is worth a warning. */
#define KGS_COARSE_TAIL 1e-4

/* Start from the first three lines. */
typedef struct {
  double first_mass, first_energy, first_t;
  const char *step_option; /* the one that shortens the step */
  bool is_silent;
  bool conserves;    /* the mass: there is no damping and no layer */
  bool keeps_energy; /* nor does V name t, or z have modes without a source */
  bool told_of_grid; /* by whatever built the state, or below */
  double largest_tail;
  struct { /* the sizes at the last warnings, or 0 */
    double drift, tail, cut, stray, coupling, round_off, dealiasing;
  } told;
  double doubtful_tail, doubtful_since; /* a tail that may be the step's doing, and its time */
} KgsHealth;

/* Collective. The stepper has just observed `seen`. */
void kgs_health_check(KgsHealth *health, const KgsStepper *stepper, const KgsObservation *seen);

/* Call with what kgs_state_from_fields returned. */
void kgs_health_check_dropped(KgsHealth *health, MPI_Comm comm, KgsDropped dropped);

/* Call after a step has been chosen. */
void kgs_health_check_reach(KgsHealth *health, MPI_Comm comm, const KgsControl *control);

/* When the run ends or stops: tells of a tail that is still in doubt. */
void kgs_health_conclude(KgsHealth *health, MPI_Comm comm);
