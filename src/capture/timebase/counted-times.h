/* Captures that count samples or records: at a known rate, at an unknown one, or one a clock. */
#ifndef PSIM_CAPTURE_TIMEBASE_COUNTED_TIMES_H
#define PSIM_CAPTURE_TIMEBASE_COUNTED_TIMES_H

#include "capture/timebase/timebase.h"

/* @timebase comes with the file's tick, and with the rate that was stated or NAN. */
gboolean psim_counted_times_find(struct psim_timebase *timebase,
				 const struct psim_timebase_evidence *evidence, GError **error);

#endif
