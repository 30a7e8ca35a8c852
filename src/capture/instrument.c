#include "capture/instrument.h"

#include "base/block.h"

#include <string.h>

#define USUAL_TIMEBASE_PPM 100
#define FINE_TICK_S 1e-12

/* Pins that reach new levels at one time. */
struct change {
	struct psim_edge edge;
	uint32_t pins;
};

/* Pins with one delay. */
struct group {
	uint32_t pins;
	int64_t shift_ticks;
};

struct psim_corrector {
	struct psim_instrument instrument;
	struct psim_sink sink;
	struct psim_bus bus;
	int64_t scale;
	int64_t plain_shift; /* That of a pin with no delay. Shifts are not negative. */
	struct group groups[PSIM_LOGIC_PINS];
	size_t group_count; /* 0 if there is nothing to take off. */

	gboolean running;
	struct psim_edge input;
	struct psim_edge output;
	struct change *waiting; /* In order, from `first` up to `end`. */
	size_t first;
	size_t end;
	size_t room;
	int64_t last_input_tick; /* The latest that can be scaled. */
	size_t count;
	struct psim_edge edges[PSIM_BLOCK_SIZE];
};

struct psim_corrector *psim_corrector_new(const struct psim_instrument *instrument,
					  const struct psim_sink *sink)
{
	struct psim_corrector *corrector = g_new0(struct psim_corrector, 1);

	corrector->instrument = *instrument;
	corrector->sink = *sink;
	corrector->scale = 1;
	return corrector;
}

void psim_corrector_free(struct psim_corrector *corrector)
{
	if (corrector)
		g_free(corrector->waiting);
	g_free(corrector);
}

const struct psim_bus *psim_corrector_bus(const struct psim_corrector *corrector)
{
	return &corrector->bus;
}

int64_t psim_corrector_tick(const struct psim_corrector *corrector, int64_t tick)
{
	if (!corrector->group_count)
		return tick;
	return MIN(tick, corrector->last_input_tick) * corrector->scale + corrector->plain_shift;
}

static void add_to_group(struct psim_corrector *corrector, enum psim_pin pin, int64_t shift_ticks)
{
	size_t i = 0;

	while (i < corrector->group_count && corrector->groups[i].shift_ticks != shift_ticks)
		i++;
	corrector->groups[i].pins |= PSIM_BIT(pin);
	corrector->groups[i].shift_ticks = shift_ticks;
	corrector->group_count = MAX(corrector->group_count, i + 1);
}

static void plan_shifts(struct psim_corrector *corrector)
{
	struct psim_bus *bus = &corrector->bus;
	const double tick_s = psim_tick_seconds(bus->tick, 1);
	const double scale = fmin(ceil(tick_s / FINE_TICK_S * (1 - 1e-9)), 1e6);
	double latest_s = 0;
	gboolean any = FALSE;

	PSIM_EACH_PIN (pin, bus->probed & PSIM_LOGIC) {
		bus->deskew_s[pin] = corrector->instrument.deskew_s[pin];
		latest_s = fmax(latest_s, bus->deskew_s[pin]);
		any |= bus->deskew_s[pin] != 0;
	}
	if (!any)
		return;
	corrector->scale = (int64_t)scale;
	corrector->last_input_tick = PSIM_MAX_TICK / 2 / corrector->scale;
	corrector->plain_shift = llround(latest_s / tick_s * scale);
	PSIM_EACH_PIN (pin, PSIM_LOGIC)
		add_to_group(corrector, pin,
			     llround((latest_s - bus->deskew_s[pin]) / tick_s * scale));
	bus->tick = psim_tick_of_rate(scale / tick_s);
	bus->resolution_ticks *= scale;
	bus->origin_s -= latest_s;
}

static gboolean begin(void *data, const struct psim_bus *given, GError **error)
{
	struct psim_corrector *corrector = data;
	const struct psim_instrument *instrument = &corrector->instrument;
	struct psim_bus *bus = &corrector->bus;

	*bus = *given;
	corrector->running = FALSE;
	corrector->first = corrector->end = corrector->count = 0;
	corrector->output.tick = -1;
	if (bus->time == PSIM_TIME_REAL) {
		const double ppm = bus->resolution_ticks > 0 ? USUAL_TIMEBASE_PPM : 0;

		plan_shifts(corrector);

		const double skew_ticks =
			fmax(instrument->skew_s, 0) / psim_tick_seconds(bus->tick, 1);

		/* A decimal such as 2 ns must not come out a hair above a whole number of ticks. */
		bus->skew_ticks = round(skew_ticks * 1e6) / 1e6;
		bus->timebase_error =
			(isnan(instrument->timebase_ppm) ? ppm : instrument->timebase_ppm) / 1e6;
	}
	return !corrector->sink.begin || corrector->sink.begin(corrector->sink.data, bus, error);
}

static gboolean flush(struct psim_corrector *corrector, GError **error)
{
	const size_t count = corrector->count;

	corrector->count = 0;
	return !count ||
	       corrector->sink.edges(corrector->sink.data, corrector->edges, count, error);
}

/* Changes of one tick are released together, so an edge of this tick is still in the block. */
static inline gboolean put(struct psim_corrector *corrector, const struct change *change,
			   GError **error)
{
	struct psim_edge *output = &corrector->output;
	const gboolean same_tick = change->edge.tick <= output->tick && corrector->count;

	if (!same_tick && corrector->count == PSIM_BLOCK_SIZE && !flush(corrector, error))
		return FALSE;
	output->tick = MAX(change->edge.tick, output->tick + !same_tick);
	output->levels = (output->levels & ~change->pins) | (change->edge.levels & change->pins);
	output->unknown = (output->unknown & ~change->pins) | (change->edge.unknown & change->pins);
	corrector->count -= (size_t)same_tick;
	corrector->edges[corrector->count++] = *output;
	return TRUE;
}

static gboolean release(struct psim_corrector *corrector, int64_t before_tick, GError **error)
{
	for (; corrector->first < corrector->end &&
	       corrector->waiting[corrector->first].edge.tick < before_tick;
	     corrector->first++)
		if (!put(corrector, &corrector->waiting[corrector->first], error))
			return FALSE;
	return TRUE;
}

static void make_room(struct psim_corrector *corrector)
{
	corrector->end -= corrector->first;
	corrector->room = MAX(corrector->room, 2 * corrector->end + 256);
	corrector->waiting = g_renew(struct change, corrector->waiting, corrector->room);
	memmove(corrector->waiting, corrector->waiting + corrector->first,
		corrector->end * sizeof(struct change));
	corrector->first = 0;
}

static inline void schedule(struct psim_corrector *corrector, struct change change)
{
	if (corrector->end == corrector->room)
		make_room(corrector);

	size_t at = corrector->end++;

	for (; at > corrector->first && corrector->waiting[at - 1].edge.tick > change.edge.tick;
	     at--)
		corrector->waiting[at] = corrector->waiting[at - 1];
	corrector->waiting[at] = change;
}

static gboolean take(struct psim_corrector *corrector, struct psim_edge edge, GError **error)
{
	const uint32_t changed =
		(edge.levels ^ corrector->input.levels) | (edge.unknown ^ corrector->input.unknown);
	const gboolean moves = corrector->running && !(edge.unknown & PSIM_GAP);

	if (edge.tick > corrector->last_input_tick)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"--deskew: the capture is past the limit of 26 days; export a part of it, with times from 0");
	corrector->input = edge;
	corrector->running = !(edge.unknown & PSIM_GAP);
	edge.tick *= corrector->scale;
	if (!moves)
		return release(corrector, INT64_MAX, error) &&
		       put(corrector, &(struct change){ edge, UINT32_MAX }, error);
	for (const struct group *group = corrector->groups;
	     group < corrector->groups + corrector->group_count; group++)
		if (changed & group->pins)
			schedule(corrector, (struct change){ { edge.tick + group->shift_ticks,
							       edge.levels, edge.unknown },
							     changed & group->pins });
	return release(corrector, edge.tick, error);
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	struct psim_corrector *corrector = data;

	if (!corrector->sink.edges)
		return TRUE;
	if (!corrector->group_count)
		return corrector->sink.edges(corrector->sink.data, edges, count, error);
	for (size_t i = 0; i < count; i++)
		if (!take(corrector, edges[i], error))
			return FALSE;
	return flush(corrector, error);
}

static gboolean take_block(void *data, const struct psim_block *block, GError **error)
{
	struct psim_corrector *corrector = data;

	return corrector->group_count || !corrector->sink.block
		       ? psim_block_send_edges(block, take_edges, data, error)
		       : corrector->sink.block(corrector->sink.data, block, error);
}

static gboolean take_volts(void *data, const struct psim_volts *volts, GError **error)
{
	struct psim_corrector *corrector = data;
	struct psim_volts moved = *volts;
	int64_t ticks[PSIM_BLOCK_SIZE];

	for (size_t i = 0; i < volts->count && corrector->group_count; i++)
		ticks[i] = psim_corrector_tick(corrector, volts->ticks[i]);
	moved.ticks = corrector->group_count ? ticks : volts->ticks;
	return !corrector->sink.volts || corrector->sink.volts(corrector->sink.data, &moved, error);
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct psim_corrector *corrector = data;

	if (!corrector->sink.end)
		return TRUE;
	if (!corrector->group_count)
		return corrector->sink.end(corrector->sink.data, end_tick, error);
	/* The pins that are moved furthest were seen for longer than the rest, and that part is
	 * left. */
	const int64_t tick = psim_corrector_tick(corrector, end_tick) - corrector->plain_shift;

	return release(corrector, tick + 1, error) && flush(corrector, error) &&
	       corrector->sink.end(corrector->sink.data, MAX(tick, corrector->output.tick), error);
}

static enum psim_demand demand(const void *data)
{
	return psim_sink_demand(&((const struct psim_corrector *)data)->sink);
}

struct psim_sink psim_corrector_sink(struct psim_corrector *corrector)
{
	return (struct psim_sink){
		begin, take_edges, take_volts, end, corrector, take_block, demand
	};
}
