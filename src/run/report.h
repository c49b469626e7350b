/* The closing lines of a launch. */
#pragma once

#include "run/job.h"

/* Collective. The verdict is KGS_GO_ON at t_end. */
void kgs_report(const KgsJob *job, KgsVerdict verdict);
