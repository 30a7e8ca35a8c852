/* The pulses on each lane at the start of a capture: what inference and the time base go by. */
#ifndef PSIM_CAPTURE_PULSES_H
#define PSIM_CAPTURE_PULSES_H

#include "capture/queue.h"

/* Walks the edges of a list of chunks, up to the first gap. Start it zeroed, but for its chunks. */
struct psim_walk {
	const GPtrArray *chunks;
	unsigned int chunk;
	size_t index;
	struct psim_block_cursor in_block;
	uint32_t known;
	int64_t tick;
	uint32_t levels; /* An unknown lane keeps its last level. */
	uint32_t changed;
};

gboolean psim_walk_next(struct psim_walk *walk);

struct psim_pulses {
	uint64_t edges;
	double period_ticks; /* Medians of the first few thousand; 0 if there is none. */
	double level_ticks[2];
	double even_periods; /* The share of those that are near the median, */
	double even_widths; /* and the same for the shorter level. */
	double exact_periods; /* The share that equal it. */
	double coverage; /* The share of the time that the cycles would fill, if all alike. */
};

/* Ticks are uncertain by @resolution_ticks. Returns the time that the edges span. */
int64_t psim_pulses_measure(const GPtrArray *chunks, double resolution_ticks,
			    struct psim_pulses pulses[PSIM_LOGIC_PINS]);

/* The same for a faulty bus: spikes are left out, and a period may wander or be skipped. */
int64_t psim_pulses_measure_loosely(const GPtrArray *chunks, double resolution_ticks,
				    struct psim_pulses pulses[PSIM_LOGIC_PINS]);

size_t psim_pulses_busiest(const struct psim_pulses pulses[PSIM_LOGIC_PINS]);

/* The cycles of the busiest lane, which is the clock if there is one, in steps of a grid. */
struct psim_cycles {
	size_t steps; /* The commonest length. */
	uint64_t count;
	uint64_t usual; /* How many have that length, */
	uint64_t slipped; /* and how many the commoner of its two neighbours. */
};

struct psim_cycles psim_cycles_measure(const GPtrArray *chunks, double step_ticks);

static inline gboolean psim_pulses_short_level(const struct psim_pulses *pulses)
{
	return pulses->level_ticks[0] == 0 ||
	       (pulses->level_ticks[1] != 0 && pulses->level_ticks[1] < pulses->level_ticks[0]);
}

#endif
