#include "base/profile.h"

#include <petscsys.h>
#include <stdbool.h>
#include <time.h>

static const char *const names[KGS_EVENTS] = {
    [KGS_EVENT_PLAN] = "KgsPlanFFT",
    [KGS_EVENT_SYMBOLS] = "KgsSymbols",
    [KGS_EVENT_CHOOSE] = "KgsChooseStep",
    [KGS_EVENT_STEP] = "KgsStep",
    [KGS_EVENT_TRANSFORM] = "KgsTransform",
    [KGS_EVENT_TRANSPOSE] = "KgsTranspose",
    [KGS_EVENT_POINTWISE] = "KgsPointwise",
    [KGS_EVENT_DIAGNOSTICS] = "KgsDiagnostics",
    [KGS_EVENT_REDUCED] = "KgsReduced",
    [KGS_EVENT_SNAPSHOT] = "KgsSnapshotIO",
    [KGS_EVENT_CHECKPOINT] = "KgsCheckpointIO",
};
static PetscLogEvent events[KGS_EVENTS];
static bool started;

double kgs_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void kgs_profile_start(void) {
  PetscClassId owner = 0;
  started = PetscLogDefaultBegin() == 0 && PetscClassIdRegister("kgs", &owner) == 0;
  for (int e = 0; e < KGS_EVENTS && started; e++)
    started = PetscLogEventRegister(names[e], owner, &events[e]) == 0;
}

void kgs_event_begin(KgsEvent event) {
  if (started) (void)PetscLogEventBegin(events[event], 0, 0, 0, 0);
}

void kgs_event_end(KgsEvent event) {
  if (started) (void)PetscLogEventEnd(events[event], 0, 0, 0, 0);
}
