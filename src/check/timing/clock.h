/* The clock's rate and phases: means of many cycles, and any one cycle that is certainly out. */
#ifndef PSIM_CHECK_TIMING_CLOCK_H
#define PSIM_CHECK_TIMING_CLOCK_H

#include "check/log.h"
#include "measure/sampling-phase.h"

/* Consecutive cycles, each from one latch to the next. */
struct psim_cycles_sum {
	uint32_t cycles;
	int64_t phase_ticks[2];
	int64_t period_ticks;
	double error_share; /* Of a sample: how far their mean phases may be off. */
	int64_t last[3]; /* The three edges of the last one, */
	int64_t latch; /* and the latch that ends it. */
};

/* The extremes of some cycles. Phases are in the order that they come between latches. */
struct psim_cycle_range {
	int64_t shortest[3]; /* The first phase, the second, and the period. */
	int64_t longest[3];
};

struct psim_clock_check {
	struct psim_log *log;
	uint64_t rows; /* Those that it measures. */
	gboolean latches_on_rise;
	int64_t last_tick;
	struct psim_cycle_range good; /* No cycle within it is certainly out. */
	int64_t fine_cycles[4][4][2]; /* Nor is one with these two phases; by their low bits. */
	struct psim_sampling_phase phases;

	struct psim_cycles_sum sum; /* Of the mean that is being taken, */
	int64_t shortest_ticks; /* and the range of its periods. */
	int64_t longest_ticks;
	struct psim_cycles_sum longest_sum;
};

void psim_clock_check_init(struct psim_clock_check *check, struct psim_log *log);
void psim_clock_check_feed(struct psim_clock_check *check, const struct psim_latches *latches);
/* Records the lines that had no clock, and the mean of a capture that is too short for a whole one.
 */
void psim_clock_check_finish(struct psim_clock_check *check);

#endif
