/* Tells the true edges of the syncs, ENAB and the colour pins from glitches, and counts those. */
#ifndef PSIM_MEASURE_DEGLITCH_H
#define PSIM_MEASURE_DEGLITCH_H

#include "measure/clock-tracker.h"

struct psim_deglitcher {
	struct psim_bus_activity *activity;
	const struct psim_clock_tracker *clock;
	double resolution_ticks;
	double fixed_period_ticks; /* 1 where each tick is a clock; else 0. */
	double usual_ticks[PSIM_CONTROL_COUNT]
			  [2]; /* About the longest recent time at each level. */
	uint64_t unanswered; /* HSYNC's glitches since its last true edge. */
	int64_t glitch_ticks[PSIM_LOGIC_PINS]; /* When each pin's last glitch ended. */
	gboolean gated; /* ENAB is in a burst of pulses that follow CK. */
	uint64_t bursts;
};

enum psim_edge_kind {
	PSIM_TRUE_EDGE,
	PSIM_GLITCH_EDGE,
	PSIM_BURST_END, /* A true edge of ENAB, but half a clock early. */
};

void psim_deglitcher_init(struct psim_deglitcher *deglitcher, const struct psim_bus *bus,
			  const struct psim_clock_tracker *clock,
			  struct psim_bus_activity *activity);
/* The longest pulse of a colour pin that is a glitch. */
int64_t psim_deglitcher_data_window(const struct psim_deglitcher *deglitcher);
/* @pin leaves its de-glitched level @at that mark; @before are the levels until then. */
enum psim_edge_kind psim_deglitcher_judge(struct psim_deglitcher *deglitcher, enum psim_pin pin,
					  uint32_t before, struct psim_block_cursor at);

#endif
