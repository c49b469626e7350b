#include "run/laps.h"

#include "base/profile.h"
#include "base/text.h"

void kgs_lap(KgsLaps *laps, KgsPhase phase) {
  double now = kgs_now();
  laps->seconds[phase] += now - laps->last;
  laps->last = now;
}

void kgs_print_laps(MPI_Comm comm, const KgsLaps *laps) {
  double total = 0;
  for (int phase = 0; phase < KGS_PHASES; phase++) total += laps->seconds[phase];
  KgsLabel parts[KGS_PHASES];
  for (int phase = 0; phase < KGS_PHASES; phase++)
    parts[phase] = kgs_label("%s (%.0f%%)", kgs_show_seconds(laps->seconds[phase]).text,
                             100 * laps->seconds[phase] / total);
  kgs_say(comm, "Wall time %s: start %s, steps %s, output %s, checkpoints %s.",
          kgs_show_seconds(total).text, parts[KGS_IN_START].text, parts[KGS_IN_STEPS].text,
          parts[KGS_IN_OUTPUT].text, parts[KGS_IN_CHECKPOINTS].text);
}
