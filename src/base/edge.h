/* The stream that every source gives and every consumer takes: blocks of edges, in time order. */
#ifndef PSIM_BASE_EDGE_H
#define PSIM_BASE_EDGE_H

#include "base/pin.h"
#include "base/quantity.h"

/* Ticks run from 0 to this, so that a sum or difference of two cannot overflow. */
#define PSIM_MAX_TICK (INT64_MAX / 2)

/* The most edges, or analog samples, in one block. */
#define PSIM_BLOCK_SIZE 4096

/* In `unknown`: nothing was recorded from this edge to the next, which starts afresh. */
#define PSIM_GAP PSIM_BIT(31)

/*
 * The levels of all logic pins from @tick on. Ticks rise strictly. The first edge states the levels
 * at the start, and is not a change. A pin that is neither probed nor tied reads 0.
 */
struct psim_edge {
	int64_t tick;
	uint32_t levels;
	uint32_t unknown; /* X, Z or U, or between VIL and VIH. Such a pin reads 0 in `levels`. */
};

/* The index at which any of @pins next changes, if within @window_ticks; else 0. */
static inline size_t psim_edges_next_change(const struct psim_edge *edges, size_t count,
					    uint32_t pins, int64_t window_ticks)
{
	for (size_t i = 1; i < count && edges[i].tick - edges->tick <= window_ticks; i++) {
		if (G_UNLIKELY(edges[i].unknown & PSIM_GAP))
			break;
		if ((edges[i].levels ^ edges->levels) & ~edges[i].unknown & pins)
			return i;
	}
	return 0;
}

/* Analog samples on common ticks. A channel with no sample at a tick repeats its last. */
struct psim_volts {
	size_t count;
	const int64_t *ticks;
	const float *volts[PSIM_PIN_COUNT]; /* NULL unless the pin is in `analog`. NAN in a gap. */
};

enum psim_time_kind {
	PSIM_TIME_REAL,
	PSIM_TIME_UNITLESS, /* Ticks are in proportion to time, but of unknown length. */
	PSIM_TIME_CLOCKS, /* Each tick is one latching edge, with the levels that it took. */
};

/* What a stream carries. Sets of pins are made with PSIM_SET(). */
struct psim_bus {
	enum psim_time_kind time;
	struct psim_tick tick; /* Real time only. */
	double origin_s; /* The file's own time at tick 0, so that reports match its viewer. */
	double resolution_ticks; /* An interval is known to less than this either way; 0 is exact.
				  */
	gboolean on_grid; /* The resolution is one sample, and CK's edges lie on the samples. */
	double skew_ticks; /* The most that the instrument may move one edge against another. */
	double timebase_error; /* How far its crystal may be off, as a share. */
	double deskew_s[PSIM_LOGIC_PINS]; /* The delays that were taken off. */
	double clock_hz; /* From --clock, where time is not real; else 0. */
	gboolean has_unknowns; /* The source can express an unknown level. */
	uint64_t probed; /* Pins that a channel drives. */
	uint64_t analog; /* Those of them whose channel is analog. */
	uint32_t spare; /* Colour pins that only stand in for channels of unknown use, to draw them.
			 */
	uint64_t tied; /* Pins held by --tie. A logic pin's level is in every edge. */
	double tied_v[PSIM_PIN_COUNT]; /* NAN unless the pin was tied to a voltage. */
};

struct psim_block;

typedef gboolean (*psim_edges_func)(void *data, const struct psim_edge *edges, size_t count,
				    GError **error);

/* What a consumer needs from its source. */
enum psim_demand {
	PSIM_DEMAND_REST, /* The rest of the stream, once. */
	PSIM_DEMAND_SURVEY, /* More of the start. The source must be able to repeat that part. */
	PSIM_DEMAND_RESTART, /* The stream from its start, with another call of `begin`. */
};

/*
 * A consumer. Calls come on the thread that started the source: begin, then blocks, then end.
 * Analog samples come no later than the edges of the same time, and at most a few blocks earlier.
 * FALSE, with @error set, stops the source and fails it.
 *
 * Another begin starts afresh. That happens when the consumer demands it, and when the sample grid
 * proves finer. A pipe or a device cannot restart once the survey is over, and ignores the demand.
 *
 * `volts`, `block` and `demand` may be NULL, and so may the others if the source is a capture.
 * `block` takes any number of edges, in the form of base/block.h.
 */
struct psim_sink {
	gboolean (*begin)(void *data, const struct psim_bus *bus, GError **error);
	psim_edges_func edges;
	gboolean (*volts)(void *data, const struct psim_volts *volts, GError **error);
	gboolean (*end)(void *data, int64_t end_tick, GError **error);
	void *data;
	gboolean (*block)(void *data, const struct psim_block *block, GError **error);
	enum psim_demand (*demand)(const void *data);
};

static inline enum psim_demand psim_sink_demand(const struct psim_sink *sink)
{
	return sink->demand ? sink->demand(sink->data) : PSIM_DEMAND_REST;
}

/*
 * One sample's uncertainty, for comparing two readings: up to this, they may be of the same true
 * time. Readings differ by whole samples, and the half allows for a file that rounds its times.
 */
static inline double psim_one_sample_ticks(double resolution_ticks)
{
	return 1.5 * resolution_ticks;
}

static inline double psim_bus_resolution_s(const struct psim_bus *bus)
{
	return psim_tick_seconds(bus->tick, bus->resolution_ticks);
}

/* Closer than this, the order of two pins' edges is not known. */
static inline double psim_bus_doubt_ticks(const struct psim_bus *bus)
{
	return bus->resolution_ticks + bus->skew_ticks;
}

/* No instrument stands between the source and the file. */
static inline gboolean psim_bus_is_simulated(const struct psim_bus *bus)
{
	return bus->resolution_ticks == 0 && bus->time != PSIM_TIME_CLOCKS;
}

/* The time of @tick as the file's viewer shows it. */
static inline double psim_bus_seconds(const struct psim_bus *bus, int64_t tick)
{
	return bus->origin_s + psim_tick_seconds(bus->tick, (double)tick);
}

#endif
