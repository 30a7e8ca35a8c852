/* Tells the true edges of the syncs, ENAB and the colour pins from glitches, and counts those. */
#ifndef PSIM_MEASURE_DEGLITCH_H
#define PSIM_MEASURE_DEGLITCH_H

#include "measure/clock-tracker.h"
#include "measure/hints.h"

struct psim_deglitcher {
	struct psim_bus_activity *activity;
	const struct psim_clock_tracker *clock;
	gboolean without_clock;
	double resolution_ticks;
	int64_t doubtful_ticks; /* With no usable CK, the panel may miss a pulse of up to this. */
	double fixed_period_ticks; /* 1 where each tick is a clock; else 0. */
	double usual_ticks[PSIM_CONTROL_COUNT]
			  [2]; /* About the longest recent time at each level. */
	uint64_t unanswered; /* HSYNC's glitches since its last true edge. */
	int64_t glitch_ticks[PSIM_LOGIC_PINS]; /* When each pin's last glitch ended. */
	gboolean gated; /* ENAB is in a burst of pulses that follow CK. */
	uint64_t bursts;
	GArray *doubtful; /* The doubtful pulses that psim_deglitcher_mask() has not yet passed. */
};

enum psim_edge_kind {
	PSIM_TRUE_EDGE,
	PSIM_GLITCH_EDGE,
	PSIM_BURST_END, /* A true edge of ENAB, but half a clock early. */
};

void psim_deglitcher_init(struct psim_deglitcher *deglitcher, const struct psim_bus *bus,
			  const struct psim_bus_hints *hints,
			  const struct psim_clock_tracker *clock,
			  struct psim_bus_activity *activity);
void psim_deglitcher_clear(struct psim_deglitcher *deglitcher);
/* The longest pulse of a colour pin that is a glitch. */
int64_t psim_deglitcher_data_window(const struct psim_deglitcher *deglitcher);
/* @pin leaves its de-glitched level @at that mark; @before are the levels until then. */
enum psim_edge_kind psim_deglitcher_judge(struct psim_deglitcher *deglitcher, enum psim_pin pin,
					  uint32_t before, struct psim_block_cursor at);
/*
 * With no usable CK, nothing shows whether the panel latched a very short pulse. This makes its pin
 * unknown in @edges for that time, so that nothing is counted across it. Give every edge in turn.
 */
void psim_deglitcher_mask(struct psim_deglitcher *deglitcher, struct psim_edge *edges,
			  size_t count);
/* The controls whose usual pulse lasts only one sample. */
uint32_t psim_deglitcher_thin_pins(const struct psim_deglitcher *deglitcher);

#endif
