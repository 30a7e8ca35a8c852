/* An input's voltage against its absolute limits, and against VIL and VIH once it has settled. */
#ifndef PSIM_CHECK_POWER_LEVEL_H
#define PSIM_CHECK_POWER_LEVEL_H

#include "check/log.h"
#include "check/power/noise.h"

/* How far BLEN or VBRT may read beyond 0 V or VINB, noise aside, since they rest there. */
#define PSIM_PROBE_ERROR_V 0.1

/* A time in which nothing changed. */
struct psim_hold {
	int64_t from_tick;
	int64_t to_tick;
	double step_ticks; /* Between analog samples; 0 where times are exact. */
};

struct psim_level;

/* Release it with g_free(). */
struct psim_level *psim_level_new(struct psim_log *log, enum psim_pin pin,
				  const struct psim_noise *noise);
/* A NAN in either voltage is a pause. */
void psim_level_hold(struct psim_level *level, const struct psim_hold *hold, double volts,
		     double supply_v);
void psim_level_finish(struct psim_level *level);

#endif
