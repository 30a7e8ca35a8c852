/* The clock's rate and phases: means of many cycles, and any one cycle that is certainly out. */
#ifndef PSIM_CHECK_TIMING_CLOCK_H
#define PSIM_CHECK_TIMING_CLOCK_H

#include "check/log.h"
#include "measure/sampling-phase.h"

struct psim_cycle {
	int64_t period_ticks;
	int64_t high_ticks;
};

/* The extremes of some cycles. Phases are in the order that they come between latches. */
struct psim_cycle_range {
	int64_t shortest[3]; /* The first phase, the second, and the period. */
	int64_t longest[3];
};

struct psim_clock_check {
	struct psim_log *log;
	gboolean limits_phases;
	gboolean latches_on_rise;
	int64_t last_tick;
	struct psim_cycle_range good; /* No cycle within it is certainly out. */
	struct psim_sampling_phase phases;

	uint32_t cycles; /* Of the mean that is being taken. */
	struct psim_cycle sum;
	int64_t shortest_ticks;
	int64_t longest_ticks;

	uint32_t most_cycles; /* Of any mean so far, */
	struct psim_measurement means[4]; /* and its duty, frequency, and high and low times. */
};

void psim_clock_check_init(struct psim_clock_check *check, struct psim_log *log);
void psim_clock_check_feed(struct psim_clock_check *check, const struct psim_latches *latches);
/* Records the lines that had no clock, and the mean of a capture that is too short for a whole one.
 */
void psim_clock_check_finish(struct psim_clock_check *check);

#endif
