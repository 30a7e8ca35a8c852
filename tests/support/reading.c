#include "support/reading.h"

#include <math.h>
#include <string.h>

struct recorder {
	struct psim_collector collector; /* First, so that callbacks can find the rest. */
	struct psim_edge room[7]; /* Small and odd, so that readers meet the end of it often. */
	struct reading *reading;
	int64_t last_edge_tick;
	int64_t last_volt_tick;
};

static gboolean flush(struct psim_collector *collector)
{
	struct recorder *recorder = (struct recorder *)collector;

	for (const struct psim_edge *edge = recorder->room; edge < collector->next; edge++) {
		g_assert(edge->tick > recorder->last_edge_tick && edge->tick <= PSIM_MAX_TICK);
		g_assert(!(edge->levels & (edge->unknown | PSIM_GAP)));
		recorder->last_edge_tick = edge->tick;
		g_array_append_vals(recorder->reading->edges, edge, 1);
	}
	collector->next = recorder->room;
	collector->end = recorder->room + G_N_ELEMENTS(recorder->room);
	return TRUE;
}

static gboolean volts(struct psim_collector *collector, int64_t tick, const float *values)
{
	struct recorder *recorder = (struct recorder *)collector;

	flush(collector);
	g_assert(tick > recorder->last_volt_tick && tick > recorder->last_edge_tick);
	recorder->last_volt_tick = tick;
	g_array_append_val(recorder->reading->volt_ticks, tick);
	g_array_append_vals(recorder->reading->volts, values,
			    (unsigned int)collector->analog_count);
	return TRUE;
}

static gboolean record(struct reading *reading, const struct psim_reader *reader, void *state,
		       const struct psim_tap *taps, size_t tap_count, GError **error)
{
	const unsigned int count = reading->header.channels->len;
	g_autofree uint32_t *analog = g_new(uint32_t, count + 1);
	struct psim_tap first_bits[PSIM_LOGIC_PINS];
	struct recorder recorder = {
		.collector = { .taps = taps ? taps : first_bits,
			       .tap_count = tap_count,
			       .analog_channels = analog,
			       .flush = flush,
			       .volts = volts },
		.reading = reading,
		.last_edge_tick = -1,
		.last_volt_tick = -1,
	};
	struct psim_collector *collector = &recorder.collector;

	reading->activity = g_new(struct psim_activity, count + 1);
	for (uint32_t i = 0; i < count; i++) {
		const struct psim_channel *channel = &CHANNEL(reading, i);

		reading->activity[i] =
			(struct psim_activity){ .min_v = INFINITY, .max_v = -INFINITY };
		if (channel->analog)
			analog[collector->analog_count++] = i;
		for (uint32_t bit = 0; !taps && !channel->analog && bit < channel->width &&
				       collector->tap_count < PSIM_LOGIC_PINS;
		     bit++, collector->tap_count++)
			first_bits[collector->tap_count] =
				(struct psim_tap){ i, bit, (uint32_t)collector->tap_count };
	}
	collector->activity = taps ? NULL : reading->activity;
	collector->next = collector->end = recorder.room;
	if (!reader->read(state, collector, error))
		return FALSE;
	flush(collector);
	reading->end_tick = collector->end_tick;
	g_assert(reading->end_tick >= recorder.last_edge_tick &&
		 reading->end_tick <= PSIM_MAX_TICK);
	return TRUE;
}

static gboolean load(struct reading *reading, const char *path, const struct psim_options *options,
		     const struct psim_tap *taps, size_t tap_count, GError **error)
{
	g_autoptr(psim_input) input = psim_input_open(path, FALSE, error);
	const struct psim_reader *reader =
		input ? psim_reader_choose(input, options->format, error) : NULL;
	void *state = reader ? reader->open(input, options, &reading->header, error) : NULL;

	if (!state)
		return FALSE;
	reading->format = reader->name;

	const gboolean done = record(reading, reader, state, taps, tap_count, error);

	reader->close(state);
	return done;
}

struct reading *reading_load_taps(const char *path, const char *options,
				  const struct psim_tap *taps, size_t tap_count, GError **error)
{
	g_autoptr(test_reading) reading = g_new0(struct reading, 1);
	g_auto(GStrv) pairs = g_strsplit(options ? options : "", " ", -1);
	g_autoptr(psim_options) fields = psim_options_new();

	psim_header_init(&reading->header);
	reading->edges = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	reading->volt_ticks = g_array_new(FALSE, FALSE, sizeof(int64_t));
	reading->volts = g_array_new(FALSE, FALSE, sizeof(float));

	for (char **pair = pairs; *pair; pair++) {
		char *value = *pair;
		const char *name = strsep(&value, "=");

		if (!psim_options_set(fields, name, value, NULL))
			g_error("bad option %s", *pair);
	}

	const gboolean done = load(reading, path, fields, taps, tap_count, error);

	return done ? g_steal_pointer(&reading) : NULL;
}

struct reading *reading_load(const char *path, const char *options, GError **error)
{
	return reading_load_taps(path, options, NULL, 0, error);
}

void reading_free(struct reading *reading)
{
	psim_header_clear(&reading->header);
	g_array_unref(reading->edges);
	g_array_unref(reading->volt_ticks);
	g_array_unref(reading->volts);
	g_free(reading->activity);
	g_free(reading);
}
