/* What a job writes, each at the job's present step. All of it is collective. */
#pragma once

#include "run/job.h"

/* Brings the folder to the job's step: what was written after it is dropped. */
KgsStatus kgs_output_open(KgsJob *job);

/* These two write what was last observed. */
KgsStatus kgs_output_row(KgsJob *job);
KgsStatus kgs_output_snapshot(KgsJob *job);

/* The views, series and spectra that the step from the time `before` has made due. It fills the
 * fields for them, unless they have just been `observed`. */
KgsStatus kgs_output_reduced(KgsJob *job, long double before, bool observed);

/* Never of a state that is not finite. */
KgsStatus kgs_output_checkpoint(KgsJob *job);
