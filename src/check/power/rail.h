/* A supply, judged between its power-up and power-down ramps. */
#ifndef PSIM_CHECK_POWER_RAIL_H
#define PSIM_CHECK_POWER_RAIL_H

#include "check/power/envelope.h"
#include "check/log.h"
#include "check/power/noise.h"

/* @pin is VDD, whose ripple is judged too, or VINB. @step_ticks is 0 unless it was sampled. */
void psim_rail_judge(struct psim_log *log, enum psim_pin pin, const struct psim_envelope *envelope,
		     const struct psim_noise *noise, double step_ticks);

#endif
