/* Warns, once each, when the step is too long for the run, the grid is too coarse, dealiasing
 * cuts too much, or round-off is above the tolerance.
 *
 * The equations on any grid keep their energy, so a drift is the step's fault. A step that pumps
 * energy into high modes also fills the tail, and does so first. So the grid is blamed only for a
 * tail that holds far more energy than has drifted. */
#pragma once

#include "schemes/stepper.h"

/* Start from the first three lines. */
typedef struct {
  double first_mass, first_energy;
  bool conserves;          /* without damping or absorbing layers */
  const char *step_option; /* the one that shortens the step */
  bool told_of_drift, told_of_grid, told_of_round_off;
  double doubtful_tail, doubtful_since; /* a tail that may be the step's doing, and its time */
} KgsHealth;

/* Collective. The stepper has just observed `seen` at the time t. */
void kgs_health_check(KgsHealth *health, const KgsStepper *stepper, const KgsObservation *seen,
                      double t);

/* Call with what kgs_state_from_fields returned. */
void kgs_health_check_cut(KgsHealth *health, MPI_Comm comm, double share);

/* Call with KgsControl's tolerance and hidden rate. */
void kgs_health_check_reach(KgsHealth *health, MPI_Comm comm, double tolerance, double hidden_rate);

/* When the run ends or stops: tells of a tail that is still in doubt. */
void kgs_health_conclude(KgsHealth *health, MPI_Comm comm);
