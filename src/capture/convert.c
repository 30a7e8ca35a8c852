#include "capture/convert.h"

#include <string.h>

struct psim_converter {
	const struct psim_capture_request *request;
	struct psim_sink sink;
	struct psim_routing routing;
	uint32_t in_place; /* Lanes that are their own pins already. */
	uint32_t moved; /* Pins whose lane is another. */
	uint32_t thresholded;
	double vdd_v;

	struct psim_snap snap;
	int64_t file_tick; /* The last edge's, and its sample. */
	int64_t sample;
	gboolean has_edges;
	uint32_t steps_unchecked;
	int64_t off_grid_ticks;
	int64_t last_volts_tick;

	struct psim_edge logic; /* The last of each kind, where the two are merged. */
	struct psim_edge analog;

	int64_t from_tick;
	int64_t to_tick;
	int64_t first_tick; /* -1 until anything is passed on. */
	int64_t last_tick;
	struct psim_edge early_edge; /* The last before the window; its tick is -1 if none waits. */
	float early_volts[PSIM_PIN_COUNT];
	gboolean has_early_volts;
	gboolean past_window;

	size_t merged_count;
	struct psim_edge merged[PSIM_CHUNK_EDGES + PSIM_BLOCK_SIZE + 1]; /* This comes last. */
};

struct psim_converter *psim_converter_new(const struct psim_capture_request *request,
					  const struct psim_bus *bus,
					  const struct psim_routing *routing,
					  const struct psim_snap *snap, int64_t from_tick,
					  int64_t to_tick, const struct psim_sink *sink)
{
	struct psim_converter *converter = g_new0(struct psim_converter, 1);

	converter->request = request;
	converter->sink = *sink;
	converter->routing = *routing;
	for (int pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		if (routing->lanes[pin] >= 0)
			*(routing->lanes[pin] == pin ? &converter->in_place : &converter->moved) |=
				PSIM_BIT(pin);
	converter->thresholded = (uint32_t)bus->analog & (PSIM_BLEN - 1);
	converter->analog.unknown = converter->thresholded;
	converter->logic.levels = routing->tied_high;
	converter->logic.unknown = converter->in_place | converter->moved;
	converter->vdd_v =
		isnan(bus->tied_v[PSIM_PIN_VDD]) ? request->vdd_v : bus->tied_v[PSIM_PIN_VDD];
	converter->snap = *snap;
	converter->steps_unchecked = 2;
	converter->from_tick = from_tick;
	converter->to_tick = to_tick;
	converter->first_tick = converter->early_edge.tick = converter->last_volts_tick =
		converter->last_tick = -1;
	return converter;
}

int64_t psim_converter_last_tick(const struct psim_converter *converter)
{
	return converter->last_tick;
}

void psim_converter_assign(struct psim_converter *to, const struct psim_converter *from)
{
	memcpy(to, from,
	       offsetof(struct psim_converter, merged) +
		       from->merged_count * sizeof(*from->merged));
}

static inline uint32_t routed(const struct psim_converter *converter, uint32_t lanes)
{
	uint32_t pins = lanes & converter->in_place;

	for (uint32_t rest = converter->moved; rest; rest &= rest - 1)
		pins |= (lanes >> converter->routing.lanes[__builtin_ctz(rest)] & 1)
			<< __builtin_ctz(rest);
	return pins;
}

static void route(const struct psim_converter *converter, struct psim_edge *edges, size_t count)
{
	const struct psim_routing *routing = &converter->routing;
	const uint32_t inverted = routing->inverted & ~converter->thresholded;

	if (routing->used_lanes == converter->in_place && !converter->moved && !inverted &&
	    !routing->tied_high)
		return;
	for (struct psim_edge *edge = edges; edge < edges + count; edge++) {
		edge->unknown = edge->unknown ? routed(converter, edge->unknown) |
							(edge->unknown & PSIM_GAP)
					      : 0;
		edge->levels = ((routed(converter, edge->levels) ^ inverted) & ~edge->unknown) |
			       routing->tied_high;
	}
}

static int64_t nearest_sample(const struct psim_converter *converter, int64_t file_tick)
{
	const double samples =
		round((double)(file_tick - converter->file_tick) / converter->snap.period_ticks);

	return (int64_t)CLAMP((double)converter->sample + samples, 0, (double)PSIM_MAX_TICK / 2);
}

/* The start of a recording, and of a gap, need not be at a sample. */
static gboolean snap(struct psim_converter *converter, struct psim_chunk *chunk)
{
	for (size_t i = 0; i < chunk->sample_count; i++) {
		const int64_t sample = nearest_sample(converter, chunk->ticks[i]);

		chunk->ticks[i] = converter->last_volts_tick =
			MAX(sample, converter->last_volts_tick + 1);
	}
	for (struct psim_edge *edge = chunk->edges; edge < chunk->edges + chunk->edge_count;
	     edge++) {
		const int64_t step = edge->tick - converter->file_tick;
		int64_t sample = converter->sample + psim_snap_samples(&converter->snap, step);

		if (edge->unknown & PSIM_GAP)
			converter->steps_unchecked = 3;
		if (converter->steps_unchecked) {
			converter->steps_unchecked--;
			sample = MAX(nearest_sample(converter, edge->tick),
				     converter->sample + converter->has_edges);
		} else if (sample == converter->sample) {
			converter->off_grid_ticks = step;
			return FALSE;
		}
		converter->has_edges = TRUE;
		converter->file_tick = edge->tick;
		edge->tick = converter->sample = sample;
	}
	return TRUE;
}

int64_t psim_converter_off_grid_step(const struct psim_converter *converter, int64_t *tick)
{
	*tick = converter->file_tick + converter->off_grid_ticks;
	return converter->off_grid_ticks;
}

static const float *column(const struct psim_converter *converter, const struct psim_chunk *chunk,
			   enum psim_pin pin)
{
	const int index = converter->routing.columns[pin];

	return index < 0 ? NULL : chunk->volts + (size_t)index * PSIM_BLOCK_SIZE;
}

/* While a probed VDD is down its noise is no level, so the thresholds stop at half their height. */
static void threshold(struct psim_converter *converter, const struct psim_chunk *chunk,
		      size_t sample)
{
	const struct psim_capture_request *request = converter->request;
	const float *vdd = column(converter, chunk, PSIM_PIN_VDD);
	const double vdd_v = vdd ? fmax(vdd[sample], request->vdd_v / 2) : converter->vdd_v;
	const double low_v = request->low.volts + request->low.share_of_vdd * vdd_v + 1e-6;
	const double high_v = request->high.volts + request->high.share_of_vdd * vdd_v - 1e-6;
	uint32_t high = 0;
	uint32_t low = 0;
	gboolean gap = FALSE;

	for (uint32_t rest = converter->thresholded; rest; rest &= rest - 1) {
		const float volts = column(converter, chunk, psim_pins_first(rest))[sample];

		high |= volts >= high_v ? rest & -rest : 0;
		low |= volts <= low_v ? rest & -rest : 0;
		gap |= isnan(volts) != 0;
	}
	converter->analog.unknown = gap ? PSIM_GAP : converter->thresholded & ~(high | low);
	converter->analog.levels =
		(high & ~converter->routing.inverted) | (low & converter->routing.inverted);
}

static void emit_merged(struct psim_converter *converter, int64_t tick)
{
	const uint32_t unknown = converter->logic.unknown | converter->analog.unknown;
	const struct psim_edge edge =
		unknown & PSIM_GAP
			? (struct psim_edge){ tick, 0, PSIM_GAP }
			: (struct psim_edge){ tick,
					      converter->logic.levels | converter->analog.levels,
					      unknown };
	struct psim_edge *last =
		converter->merged_count ? &converter->merged[converter->merged_count - 1] : NULL;

	if (last && last->tick >= tick)
		*last = (struct psim_edge){ last->tick, edge.levels, edge.unknown };
	else if (!last || last->levels != edge.levels || last->unknown != edge.unknown)
		converter->merged[converter->merged_count++] = edge;
}

/* Returns how many edges are settled: the next chunk may hold more of this one's last tick. */
static size_t merge(struct psim_converter *converter, const struct psim_chunk *chunk)
{
	const int64_t last_tick = chunk->sample_count ? chunk->ticks[chunk->sample_count - 1] : -1;
	size_t edge = 0;

	for (size_t sample = 0; sample < chunk->sample_count || edge < chunk->edge_count;) {
		if (sample < chunk->sample_count &&
		    (edge == chunk->edge_count ||
		     chunk->ticks[sample] <= chunk->edges[edge].tick)) {
			threshold(converter, chunk, sample);
			emit_merged(converter, chunk->ticks[sample++]);
		} else {
			converter->logic = chunk->edges[edge++];
			emit_merged(converter, converter->logic.tick);
		}
	}

	const size_t count = converter->merged_count;

	return count - (count && converter->merged[count - 1].tick >= last_tick);
}

static void note_span(struct psim_converter *converter, int64_t first_tick, int64_t last_tick)
{
	converter->first_tick =
		converter->first_tick < 0 ? first_tick : MIN(converter->first_tick, first_tick);
	converter->last_tick = MAX(converter->last_tick, last_tick);
}

static gboolean send_edges(struct psim_converter *converter, const struct psim_edge *edges,
			   size_t count, GError **error)
{
	if (count)
		note_span(converter, edges[0].tick, edges[count - 1].tick);
	for (size_t done = 0; done < count; done += PSIM_BLOCK_SIZE)
		if (!converter->sink.edges(converter->sink.data, edges + done,
					   MIN(count - done, PSIM_BLOCK_SIZE), error))
			return FALSE;
	return TRUE;
}

static gboolean send_volts(struct psim_converter *converter, const struct psim_volts *volts,
			   GError **error)
{
	if (!volts->count)
		return TRUE;
	note_span(converter, volts->ticks[0], volts->ticks[volts->count - 1]);
	return converter->sink.volts(converter->sink.data, volts, error);
}

/* What held just before the window holds at its start. */
static gboolean open_window(struct psim_converter *converter, GError **error)
{
	const struct psim_edge edge = { converter->from_tick, converter->early_edge.levels,
					converter->early_edge.unknown };
	struct psim_volts volts = { .count = (size_t)converter->has_early_volts,
				    .ticks = &converter->from_tick };
	const size_t edges = converter->early_edge.tick >= 0;

	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		volts.volts[pin] =
			converter->routing.columns[pin] < 0 ? NULL : &converter->early_volts[pin];
	converter->early_edge.tick = -1;
	converter->has_early_volts = FALSE;
	return send_volts(converter, &volts, error) && send_edges(converter, &edge, edges, error);
}

static struct psim_volts volts_in_window(struct psim_converter *converter,
					 const struct psim_chunk *chunk)
{
	size_t first = 0;
	size_t end = chunk->sample_count;

	while (first < end && chunk->ticks[first] <= converter->from_tick)
		first++;
	for (; end > first && chunk->ticks[end - 1] > converter->to_tick; end--)
		converter->past_window = TRUE;

	struct psim_volts volts = { .count = end - first, .ticks = chunk->ticks + first };

	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const float *values = column(converter, chunk, pin);

		volts.volts[pin] = values ? values + first : NULL;
		if (values && first)
			converter->early_volts[pin] = values[first - 1];
	}
	converter->has_early_volts |= first > 0;
	return volts;
}

static gboolean pass_on(struct psim_converter *converter, const struct psim_volts *volts,
			const struct psim_edge *edges, size_t count, GError **error)
{
	for (; count && edges->tick <= converter->from_tick; count--)
		converter->early_edge = *edges++;
	for (; count && edges[count - 1].tick > converter->to_tick; count--)
		converter->past_window = TRUE;
	if (!count && !volts->count)
		return TRUE;
	return open_window(converter, error) && send_volts(converter, volts, error) &&
	       send_edges(converter, edges, count, error);
}

/* A block goes on as it is if its clock is CK, and its ticks need nothing done to them. */
static gboolean stays_whole(const struct psim_converter *converter, const struct psim_block *block)
{
	return routed(converter, block->clock_bits) == PSIM_CK &&
	       converter->snap.period_ticks == 0 && converter->early_edge.tick < 0 &&
	       block->marks->tick > converter->from_tick &&
	       psim_block_edge(psim_block_last(block)).tick <= converter->to_tick;
}

static gboolean send_block(struct psim_converter *converter, struct psim_block *block,
			   GError **error)
{
	route(converter, block->marks, block->mark_count);
	block->clock_bits = PSIM_CK;
	note_span(converter, block->marks->tick, psim_block_edge(psim_block_last(block)).tick);
	return converter->sink.block(converter->sink.data, block, error);
}

enum psim_flow psim_converter_feed(struct psim_converter *converter, struct psim_chunk *chunk,
				   GError **error)
{
	if (chunk->block && stays_whole(converter, chunk->block))
		return send_block(converter, chunk->block, error) ? PSIM_FLOW_ON
								  : PSIM_FLOW_STOPPED;
	psim_chunk_write_out(chunk);

	const struct psim_edge *edges = chunk->edges;
	size_t count = chunk->edge_count;

	route(converter, chunk->edges, count);
	if (converter->snap.period_ticks > 0 && !snap(converter, chunk))
		return PSIM_FLOW_OFF_GRID;
	if (converter->thresholded) {
		count = merge(converter, chunk);
		edges = converter->merged;
	}

	const struct psim_volts volts = volts_in_window(converter, chunk);

	if (!pass_on(converter, &volts, edges, count, error))
		return PSIM_FLOW_STOPPED;
	if (converter->thresholded) {
		converter->merged_count -= count;
		memmove(converter->merged, converter->merged + count,
			converter->merged_count * sizeof(*edges));
	}
	return converter->past_window ? PSIM_FLOW_PAST_WINDOW : PSIM_FLOW_ON;
}

enum psim_flow psim_converter_finish(struct psim_converter *converter, int64_t end_tick,
				     int64_t span[2], GError **error)
{
	const struct psim_volts none = { 0 };

	if (end_tick < 0)
		end_tick = converter->to_tick;
	else if (converter->snap.period_ticks > 0)
		end_tick = nearest_sample(converter, end_tick);
	end_tick = MIN(end_tick, converter->to_tick);
	if (!pass_on(converter, &none, converter->merged, converter->merged_count, error) ||
	    (end_tick > converter->from_tick && !open_window(converter, error)))
		return PSIM_FLOW_STOPPED;
	span[0] = converter->first_tick;
	span[1] = MAX(end_tick, converter->last_tick);
	return PSIM_FLOW_ON;
}
