/* From a reader's chunks to a sink's blocks: lanes to pins, times to samples, volts to levels. */
#ifndef PSIM_CAPTURE_CONVERT_H
#define PSIM_CAPTURE_CONVERT_H

#include "capture/timebase/timebase.h"

/* Where each pin's signal is in a chunk. */
struct psim_routing {
	int lanes[PSIM_LOGIC_PINS]; /* -1 if it has none. */
	int columns[PSIM_PIN_COUNT]; /* Among the analog channels; likewise. */
	uint32_t inverted;
	uint32_t tied_high;
	uint32_t used_lanes; /* All that the reader fills, wanted or not. */
};

enum psim_flow {
	PSIM_FLOW_ON,
	PSIM_FLOW_PAST_WINDOW,
	PSIM_FLOW_OFF_GRID,
	PSIM_FLOW_STOPPED, /* By the sink, with an error. */
};

struct psim_converter;

/* Only ticks from @from_tick to @to_tick are passed on. Release it with g_free(). */
struct psim_converter *psim_converter_new(const struct psim_capture_request *request,
					  const struct psim_bus *bus,
					  const struct psim_routing *routing,
					  const struct psim_snap *snap, int64_t from_tick,
					  int64_t to_tick, const struct psim_sink *sink);
/* Overwrites @chunk. */
enum psim_flow psim_converter_feed(struct psim_converter *converter, struct psim_chunk *chunk,
				   GError **error);
/* The last tick that was passed on; -1 while all that it was given lies before the window. */
int64_t psim_converter_last_tick(const struct psim_converter *converter);
/* Gives @to the state of @from, so that it can take the same chunks again. */
void psim_converter_assign(struct psim_converter *to, const struct psim_converter *from);
/* After PSIM_FLOW_OFF_GRID: the step that was, and the file's tick at its end. */
int64_t psim_converter_off_grid_step(const struct psim_converter *converter, int64_t *tick);
/* @end_tick is the file's, or -1 past the window. Gives the span that was passed on; -1 if none. */
enum psim_flow psim_converter_finish(struct psim_converter *converter, int64_t end_tick,
				     int64_t span[2], GError **error);

#endif
