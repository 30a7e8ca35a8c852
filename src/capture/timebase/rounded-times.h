/* Captures with an analyzer's rounded timestamps: the sample rate and resolution behind them. */
#ifndef PSIM_CAPTURE_TIMEBASE_ROUNDED_TIMES_H
#define PSIM_CAPTURE_TIMEBASE_ROUNDED_TIMES_H

#include "capture/timebase/timebase.h"

/* Whether the clock's sampling phase drifts on a coarse grid, as with an analyzer. */
gboolean psim_rounded_times_look_sampled(const struct psim_timebase_evidence *evidence);
/* @timebase comes with the file's tick, and with the rate that was stated or NAN. */
void psim_rounded_times_find(struct psim_timebase *timebase,
			     const struct psim_timebase_evidence *evidence);

#endif
