/* What is left of a bus once CK is only counted, and glitches and colours are left out. */
#ifndef PSIM_MEASURE_EVENT_H
#define PSIM_MEASURE_EVENT_H

#include "measure/clock-tracker.h"

enum psim_bus_event_kind {
	PSIM_EVENT_START, /* Of the capture, or after a gap. */
	PSIM_EVENT_EDGE, /* Of a sync or ENAB. */
	PSIM_EVENT_TIME, /* Nothing but CK has moved. */
};

/* One line on the wire: from an edge of HSYNC or ENAB to that pin's next edge the same way. */
struct psim_wire_line {
	int64_t ticks; /* 0 if its start was not seen. */
	int64_t high_ticks;
	int64_t clock_edges;
	int64_t regular_ticks; /* The part of it that CK's regular phases filled. */
	double clocks; /* NAN unless CK ran at both its ends. */
	gboolean regular; /* No phase of CK was irregular. */
};

struct psim_bus_event {
	enum psim_bus_event_kind kind;
	enum psim_pin pin;
	uint32_t levels; /* Of the syncs and ENAB, from now on. */
	int64_t tick;
	double clocks; /* Since the start; NAN while CK does not run. */
	struct psim_clock_tally tally; /* Since the event before. */
	struct psim_wire_line line; /* The one that an edge of HSYNC or ENAB ends. */
};

static inline size_t psim_event_level(const struct psim_bus_event *event)
{
	return event->levels >> event->pin & 1;
}

/*
 * wire-lines.c cuts the bus into lines as the source meant them: with glitches left out, and with
 * no polarity assumed. Every part of the monitor takes its lines from there. A line is the
 * difference of two sets of running totals.
 */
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
