/* With no usable CK: finds the syncs and ENAB whose pulses may have fallen between two samples. */
#ifndef PSIM_CHECK_TIMING_UNDERSAMPLED_PULSES_H
#define PSIM_CHECK_TIMING_UNDERSAMPLED_PULSES_H

#include "check/log.h"

/* The times for which a pin held one level. */
struct psim_pulse_widths {
	uint64_t all;
	uint64_t of_one_sample;
	uint64_t of_two_samples;
};

/* Start it zeroed. */
struct psim_undersampled {
	int64_t last_ticks[3]; /* For HSYNC, VSYNC and ENAB. */
	struct psim_pulse_widths widths[3][2];
};

void psim_undersampled_feed(struct psim_undersampled *undersampled, const struct psim_log *log,
			    const struct psim_latches *latches);
uint32_t psim_undersampled_pins(const struct psim_undersampled *undersampled,
				const struct psim_log *log);

#endif
