/* What a job writes. It is collective unless it is marked local.
 *
 * If a view or a table cannot be written, a checkpoint is tried before the run fails. Its note has
 * the rows that are missing, and says whether the moment is unfinished. A resume makes up for both.
 */
#pragma once

#include "run/job.h"

/* Local. */
KgsCadence kgs_diagnostics_cadence(const KgsSettings *settings);

/* Local. Whether the claim's checkpoint was written after a step, but before all of its output. */
bool kgs_output_is_unfinished(const KgsClaim *claim);

/* Local. Whether that is so, or it holds rows for a table. */
bool kgs_output_is_behind(const KgsClaim *claim);

/* Brings the folder back to the checkpoint: what was written after it is dropped. May overwrite the
 * fields. */
KgsStatus kgs_output_open(KgsJob *job);

/* Local. The moment at which the launch starts, and the next one in the step that is prepared. */
KgsMoment kgs_output_first_moment(const KgsJob *job);
KgsMoment kgs_output_next_moment(const KgsJob *job);

/* Writes the diagnostics, views, series and spectra that are due. The moment is the solver's own,
 * or lies inside the step that is prepared. With `observe`, it leaves the state observed. */
KgsStatus kgs_output_moment(KgsJob *job, const KgsMoment *moment, bool observe);

/* Of the state that was last observed. */
KgsStatus kgs_output_snapshot(KgsJob *job);

/* Never of a state that is not finite. */
KgsStatus kgs_output_checkpoint(KgsJob *job);
