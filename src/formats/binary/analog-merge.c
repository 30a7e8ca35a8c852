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

struct psim_analog_merge {
	struct psim_collector inner; /* First, so that flush() can find the rest. */
	struct psim_collector *outer;
	GError **error;
	GPtrArray *traces;
	const struct trace **wanted; /* In the order of `analog_channels`. */
	float *volts;
	int64_t next_tick; /* Of the earliest sample to come; negative before the first is read. */
	struct psim_edge room[PSIM_BLOCK_SIZE];
};

static gboolean refill(struct psim_analog_merge *merge, struct trace *trace)
{
	struct psim_activity *activity = merge->outer->activity;
	const ssize_t count = trace->next(trace->data, trace->ticks, trace->volts, merge->error);

	if (count < 0)
		return FALSE;
	trace->used = 0;
	trace->count = (size_t)count;
	for (size_t i = 0; i < trace->count; i++)
		if (isinf(trace->volts[i]))
			trace->volts[i] = NAN;
	for (size_t i = 0; activity && i < trace->count; i++)
		psim_activity_note_volts(&activity[trace->channel], trace->volts[i]);
	if (!count) {
		trace->ticks[0] = NEVER;
		trace->count = 1;
	}
	return TRUE;
}

/* Take the samples at `next_tick`, and find the tick after it. */
static gboolean step(struct psim_analog_merge *merge)
{
	const int64_t tick = merge->next_tick;

	merge->next_tick = NEVER;
	for (unsigned int i = 0; i < merge->traces->len; i++) {
		struct trace *trace = merge->traces->pdata[i];

		if (trace->ticks[trace->used] == tick)
			trace->held_v = trace->volts[trace->used++];
		if (trace->used == trace->count && !refill(merge, trace))
			return FALSE;
		merge->next_tick = MIN(merge->next_tick, trace->ticks[trace->used]);
	}
	return TRUE;
}

static gboolean pass_volts_until(struct psim_analog_merge *merge, int64_t last_tick)
{
	struct psim_collector *outer = merge->outer;

	while (merge->next_tick <= last_tick) {
		const int64_t tick = merge->next_tick;

		if (!step(merge))
			return FALSE;
		for (size_t i = 0; i < outer->analog_count; i++)
			merge->volts[i] = merge->wanted[i]->held_v;
		if (tick >= 0 && outer->analog_count && !outer->volts(outer, tick, merge->volts))
			return FALSE;
	}
	return TRUE;
}

static gboolean flush(struct psim_collector *inner)
{
	struct psim_analog_merge *merge = (struct psim_analog_merge *)inner;

	for (const struct psim_edge *edge = merge->room; edge < inner->next; edge++)
		if (!pass_volts_until(merge, edge->tick) ||
		    !psim_collector_put(merge->outer, edge->tick, edge->levels, edge->unknown))
			return FALSE;
	inner->next = merge->room;
	return TRUE;
}

struct psim_analog_merge *psim_analog_merge_new(struct psim_collector *collector, GError **error)
{
	struct psim_analog_merge *merge = g_new0(struct psim_analog_merge, 1);

	merge->inner = (struct psim_collector){
		.taps = collector->taps,
		.tap_count = collector->tap_count,
		.activity = collector->activity,
		.next = merge->room,
		.end = merge->room + G_N_ELEMENTS(merge->room),
		.flush = flush,
	};
	merge->outer = collector;
	merge->error = error;
	merge->traces = g_ptr_array_new_with_free_func(g_free);
	merge->wanted = g_new0(const struct trace *, collector->analog_count);
	merge->volts = g_new0(float, collector->analog_count);
	merge->next_tick = -1;
	return merge;
}

void psim_analog_merge_free(struct psim_analog_merge *merge)
{
	g_ptr_array_unref(merge->traces);
	g_free(merge->wanted);
	g_free(merge->volts);
	g_free(merge);
}

void psim_analog_merge_add(struct psim_analog_merge *merge, uint32_t channel, psim_trace_func next,
			   void *data)
{
	g_autofree struct trace *trace = g_new(struct trace, 1);
	gboolean wanted = merge->outer->activity != NULL;

	*trace = (struct trace){ .channel = channel, .next = next, .data = data, .held_v = NAN };
	for (size_t i = 0; i < merge->outer->analog_count; i++)
		if (merge->outer->analog_channels[i] == channel) {
			merge->wanted[i] = trace;
			wanted = TRUE;
		}
	if (wanted)
		g_ptr_array_add(merge->traces, g_steal_pointer(&trace));
}

struct psim_collector *psim_analog_merge_collector(struct psim_analog_merge *merge)
{
	return merge->traces->len ? &merge->inner : merge->outer;
}

gboolean psim_analog_merge_end(struct psim_analog_merge *merge, int64_t end_tick)
{
	if (!flush(&merge->inner) || !pass_volts_until(merge, end_tick - 1))
		return FALSE;
	merge->outer->end_tick = end_tick;
	return TRUE;
}
