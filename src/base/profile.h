/* The clock, and the events that -log_view reports. */
#pragma once

typedef enum {
  KGS_EVENT_PLAN,
  KGS_EVENT_SYMBOLS,
  KGS_EVENT_CHOOSE,
  KGS_EVENT_STEP,
  KGS_EVENT_TRANSFORM,
  KGS_EVENT_TRANSPOSE,
  KGS_EVENT_POINTWISE,
  KGS_EVENT_DIAGNOSTICS,
  KGS_EVENT_REDUCED,
  KGS_EVENT_SNAPSHOT,
  KGS_EVENT_CHECKPOINT,
  KGS_EVENTS
} KgsEvent;

/* Seconds since some fixed moment. Unlike MPI_Wtime it works before MPI_Init. */
double kgs_now(void);

/* Registers the events with PETSc, which must be initialised. Until then they do nothing. */
void kgs_profile_start(void);

void kgs_event_begin(KgsEvent event);
void kgs_event_end(KgsEvent event);
