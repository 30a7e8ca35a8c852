#include "formats/binary/analog-merge.h"

#include <math.h>

#define NEVER INT64_MAX

struct trace {
	uint32_t channel;
	psim_trace_func next;
	void *data;
	float held_v;
	size_t used;
	size_t count;
	int64_t ticks[PSIM_TRACE_BLOCK];
	float volts[PSIM_TRACE_BLOCK];
};

struct psim_mixer {
	struct psim_collector inner; /* First, so that flush() can find the rest. */
	struct psim_collector *outer;
	GError **error;
	GPtrArray *traces;
	const struct trace **wanted; /* In the order of `analog_channels`. */
	float *row_v;
	int64_t next_tick; /* Of the earliest sample to come; negative before the first is read. */
	struct psim_edge room[PSIM_BLOCK_SIZE];
};

static void take_census(struct psim_activity *activity, const struct trace *trace)
{
	for (size_t i = 0; i < trace->count; i++) {
		if (trace->volts[i] < activity->min_v)
			activity->min_v = trace->volts[i];
		if (trace->volts[i] > activity->max_v)
			activity->max_v = trace->volts[i];
	}
}

static gboolean refill(struct psim_mixer *mixer, struct trace *trace)
{
	const ssize_t count = trace->next(trace->data, trace->ticks, trace->volts, mixer->error);

	if (count < 0)
		return FALSE;
	trace->used = 0;
	trace->count = (size_t)count;
	for (size_t i = 0; i < trace->count; i++)
		if (isinf(trace->volts[i]))
			trace->volts[i] = NAN;
	if (mixer->outer->activity)
		take_census(&mixer->outer->activity[trace->channel], trace);
	if (!count) {
		trace->ticks[0] = NEVER;
		trace->count = 1;
	}
	return TRUE;
}

/* Take the samples at `next_tick`, and find the tick after it. */
static gboolean step(struct psim_mixer *mixer)
{
	const int64_t tick = mixer->next_tick;

	mixer->next_tick = NEVER;
	for (unsigned int i = 0; i < mixer->traces->len; i++) {
		struct trace *trace = mixer->traces->pdata[i];

		if (trace->ticks[trace->used] == tick)
			trace->held_v = trace->volts[trace->used++];
		if (trace->used == trace->count && !refill(mixer, trace))
			return FALSE;
		mixer->next_tick = MIN(mixer->next_tick, trace->ticks[trace->used]);
	}
	return TRUE;
}

static gboolean pass_volts_until(struct psim_mixer *mixer, int64_t last_tick)
{
	struct psim_collector *outer = mixer->outer;

	while (mixer->next_tick <= last_tick) {
		const int64_t tick = mixer->next_tick;

		if (!step(mixer))
			return FALSE;
		for (size_t i = 0; i < outer->analog_count; i++)
			mixer->row_v[i] = mixer->wanted[i]->held_v;
		if (tick >= 0 && outer->analog_count && !outer->volts(outer, tick, mixer->row_v))
			return FALSE;
	}
	return TRUE;
}

static gboolean flush(struct psim_collector *inner)
{
	struct psim_mixer *mixer = (struct psim_mixer *)inner;

	for (const struct psim_edge *edge = mixer->room; edge < inner->next; edge++)
		if (!pass_volts_until(mixer, edge->tick) ||
		    !psim_collector_put(mixer->outer, edge->tick, edge->levels, edge->unknown))
			return FALSE;
	inner->next = mixer->room;
	return TRUE;
}

struct psim_mixer *psim_mixer_new(struct psim_collector *collector, GError **error)
{
	struct psim_mixer *mixer = g_new0(struct psim_mixer, 1);

	mixer->inner = (struct psim_collector){
		.taps = collector->taps,
		.tap_count = collector->tap_count,
		.activity = collector->activity,
		.next = mixer->room,
		.end = mixer->room + G_N_ELEMENTS(mixer->room),
		.flush = flush,
	};
	mixer->outer = collector;
	mixer->error = error;
	mixer->traces = g_ptr_array_new_with_free_func(g_free);
	mixer->wanted = g_new0(const struct trace *, collector->analog_count);
	mixer->row_v = g_new0(float, collector->analog_count);
	mixer->next_tick = -1;
	return mixer;
}

void psim_mixer_free(struct psim_mixer *mixer)
{
	g_ptr_array_unref(mixer->traces);
	g_free(mixer->wanted);
	g_free(mixer->row_v);
	g_free(mixer);
}

void psim_mixer_add(struct psim_mixer *mixer, uint32_t channel, psim_trace_func next, void *data)
{
	g_autofree struct trace *trace = g_new(struct trace, 1);
	gboolean wanted = mixer->outer->activity != NULL;

	*trace = (struct trace){ .channel = channel, .next = next, .data = data, .held_v = NAN };
	for (size_t i = 0; i < mixer->outer->analog_count; i++)
		if (mixer->outer->analog_channels[i] == channel) {
			mixer->wanted[i] = trace;
			wanted = TRUE;
		}
	if (wanted)
		g_ptr_array_add(mixer->traces, g_steal_pointer(&trace));
}

struct psim_collector *psim_mixer_collector(struct psim_mixer *mixer)
{
	return mixer->traces->len ? &mixer->inner : mixer->outer;
}

gboolean psim_mixer_end(struct psim_mixer *mixer, int64_t end_tick)
{
	if (!flush(&mixer->inner) || !pass_volts_until(mixer, end_tick - 1))
		return FALSE;
	mixer->outer->end_tick = end_tick;
	return TRUE;
}
