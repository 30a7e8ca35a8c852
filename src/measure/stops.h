/* Finds the timing pins that never move, and those that stop or pause. */
#ifndef PSIM_MEASURE_STOPS_H
#define PSIM_MEASURE_STOPS_H

#include "base/edge.h"
#include "measure/hints.h"
#include "result/activity.h"

#define PSIM_SILENCES_KEPT 8
/* Arrays of the timing pins hold CK, and then the controls. */
#define PSIM_TIMING_PIN_COUNT (1 + PSIM_CONTROL_COUNT)

/* A time in which a pin did not move. */
struct psim_silence {
	int64_t from_tick;
	int64_t to_tick;
	uint64_t edges[PSIM_TIMING_PIN_COUNT]; /* What each pin had meanwhile. */
};

struct psim_stop_finder {
	struct psim_bus_activity *activity;
	int64_t start_tick; /* Of the capture, or after the last gap. */
	uint64_t clock_pauses;
	struct psim_silence
		open[PSIM_TIMING_PIN_COUNT]; /* With the counts as they were at its start. */
	struct psim_silence longest[PSIM_TIMING_PIN_COUNT][PSIM_SILENCES_KEPT];
};

/* Start it zeroed, but for its activity. Call this at the start, and after each gap. */
void psim_stop_finder_start(struct psim_stop_finder *finder, int64_t tick);
/*
 * @pin moves at @tick, which the activity does not count yet. For CK, call it only at the end of a
 * pause.
 */
void psim_stop_finder_edge(struct psim_stop_finder *finder, enum psim_pin pin, int64_t tick);
/* A sync or ENAB is unknown at @tick, and may be moving. */
void psim_stop_finder_unknown(struct psim_stop_finder *finder, enum psim_pin pin, int64_t tick);
/* Fills in the stops and the dead pins. The activity must have its stretches and its aliasing. */
void psim_stop_finder_finish(struct psim_stop_finder *finder, const struct psim_bus *bus,
			     const struct psim_bus_hints *hints);

#endif
