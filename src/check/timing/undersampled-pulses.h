/* With no usable CK: finds the syncs and ENAB whose pulses may have fallen between two samples. */
#ifndef PSIM_CHECK_TIMING_BLUR_H
#define PSIM_CHECK_TIMING_BLUR_H

#include "check/ledger.h"

/* The times for which a pin held one level. */
struct psim_stays {
	uint64_t all;
	uint64_t of_one_sample;
	uint64_t of_two_samples;
};

/* Start it zeroed. */
struct psim_blur {
	int64_t last_ticks[3]; /* For HSYNC, VSYNC and ENAB. */
	struct psim_stays stays[3][2];
};

void psim_blur_feed(struct psim_blur *blur, const struct psim_ledger *ledger,
		    const struct psim_latches *latches);
uint32_t psim_blur_pins(const struct psim_blur *blur, const struct psim_ledger *ledger);

#endif
