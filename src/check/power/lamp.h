/* The LED current over time: as steps for the result, and summed up for the glass. */
#ifndef PSIM_CHECK_POWER_LAMP_H
#define PSIM_CHECK_POWER_LAMP_H

#include "check/power/level.h"

/* What the LED driver is given. A voltage that is not known is NAN. */
struct psim_lamp_inputs {
	gboolean enabled; /* By the last level that BLEN had, */
	gboolean undefined; /* if it is now between them. */
	double vbrt_v;
	double vbrt_noise_v;
	double vinb_v;
};

struct psim_lamp;

struct psim_lamp *psim_lamp_new(struct psim_log *log);
void psim_lamp_hold(struct psim_lamp *lamp, const struct psim_hold *hold,
		    const struct psim_lamp_inputs *inputs);
/* Ticks of rated light from the start up to @tick, which must be recent. */
double psim_lamp_exposure(const struct psim_lamp *lamp, int64_t tick);
/* Gives the result its light. */
void psim_lamp_finish(struct psim_lamp *lamp);
void psim_lamp_free(struct psim_lamp *lamp);

#endif
