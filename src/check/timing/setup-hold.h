/* Setup and hold times, of each change of each pin. */
#ifndef PSIM_CHECK_TIMING_SETUP_HOLD_H
#define PSIM_CHECK_TIMING_SETUP_HOLD_H

#include "check/log.h"

/* The data pins that were recorded with one interval, so that its repeats need only be counted. */
struct psim_known_interval {
	int64_t ticks;
	uint32_t pins;
	enum psim_verdict verdict;
	double margin;
};

struct psim_setup_hold {
	struct psim_log *log;
	struct psim_known_interval known[2][256]; /* Setup, then hold. */
	uint32_t undecided_pins[2];
};

/* Start @check zeroed, but for its log. */
void psim_setup_hold_feed(struct psim_setup_hold *check, const struct psim_latches *latches);

#endif
