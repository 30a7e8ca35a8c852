/*
 * Cuts the bus into lines as the source meant them: with glitches left out, and with no polarity
 * assumed. The alias finder, the splitter and the mode detector all take their lines from here.
 */
#ifndef PSIM_MEASURE_WIRE_LINES_H
#define PSIM_MEASURE_WIRE_LINES_H

#include "measure/event.h"

/* Running totals at one time. A line is the difference of two. */
struct psim_wire_totals {
	gboolean seen;
	int64_t tick;
	int64_t clock_edges;
	int64_t regular_ticks;
	uint64_t irregular_phases;
	double clocks;
};

/* Start it zeroed. */
struct psim_wire_lines {
	struct psim_wire_totals now;
	struct psim_wire_totals reached[PSIM_CONTROL_COUNT]
				       [2]; /* When each pin last reached each level. */
};

/* Fills in the line of @event. CK has had @clock_edges so far. */
void psim_wire_lines_count(struct psim_wire_lines *lines, struct psim_bus_event *event,
			   uint64_t clock_edges);
/* Edges of @pins may have been missed, so the lines that are open on them are not counted. */
void psim_wire_lines_drop(struct psim_wire_lines *lines, uint32_t pins);

#endif
