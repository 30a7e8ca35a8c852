/* What is left of a bus once CK is only counted, and glitches and colours are left out. */
#ifndef PSIM_MEASURE_EVENT_H
#define PSIM_MEASURE_EVENT_H

#include "measure/clock-tracker.h"

enum psim_bus_event_kind {
	PSIM_EVENT_START, /* Of the capture, or after a gap. */
	PSIM_EVENT_EDGE, /* Of a sync or ENAB. */
	PSIM_EVENT_TIME, /* Nothing but CK has moved. */
};

struct psim_bus_event {
	enum psim_bus_event_kind kind;
	enum psim_pin pin;
	uint32_t levels; /* Of the syncs and ENAB, from now on. */
	int64_t tick;
	double clocks; /* Since the start; NAN while CK does not run. */
	struct psim_clock_tally tally; /* Since the event before. */
};

static inline size_t psim_event_level(const struct psim_bus_event *event)
{
	return event->levels >> event->pin & 1;
}

#endif
