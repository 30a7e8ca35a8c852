/*
 * Reading one capture. This is the only place that holds its start. The pins and the sample grid
 * are found from it, then the sink surveys it, and then the sink gets the whole capture.
 */
#include "base/text.h"
#include "capture/pinmap/plan.h"
#include "capture/summary.h"
#include "formats/sigrok/live.h"
#include "formats/unpack.h"

#include <string.h>

/* How much is looked at first. A frame of VGA, which holds a VSYNC pulse, takes 20 MiB as edges. */
#define INFERENCE_BYTES ((size_t)32 << 20)
#define TIMEBASE_BYTES ((size_t)2 << 20)
/* A slow bus, read live, comes in chunks that are nearly empty. */
#define LEAST_CHUNK_BYTES ((size_t)16 << 10)
#define MOST_READINGS 8

struct capture_stream {
	const struct psim_capture_request *request;
	const struct psim_sink *sink;
	GArray *off_grid_steps;
	struct psim_input *input;

	GPtrArray *warnings; /* From this thread; the header's belong to the reader. */
	struct psim_opening opening;
	struct psim_plan plan;
	struct psim_activity *activity;
	struct psim_queue *queue;
	GPtrArray *start;
	struct psim_timebase timebase;
	struct psim_converter *converter;
	struct psim_converter *surveyor; /* The same, for the sink's look at the start. */
	struct psim_corrector *corrector;
	struct psim_sink corrected; /* Leads through that to the sink. */
	enum psim_flow flow;
	int64_t span[2];
	gboolean caught; /* The request ended the stream, */
	double save_from_s; /* and this is where its fault may start. */
};

static void stream_clear(struct capture_stream *stream)
{
	int64_t end_tick;

	if (stream->queue)
		psim_queue_finish(stream->queue, &end_tick, NULL);
	g_free(stream->converter);
	g_free(stream->surveyor);
	psim_corrector_free(stream->corrector);
	psim_opening_clear(&stream->opening);
	g_ptr_array_unref(stream->start);
	g_free(stream->plan.inferred_map);
	g_free(stream->activity);
}

static gboolean open_reader(struct capture_stream *stream, GError **error)
{
	const struct psim_capture_request *request = stream->request;

	stream->opening = (struct psim_opening){ .request = request, .input = stream->input };
	stream->plan.wiring = (struct psim_wiring){ .request = request,
						    .file = stream->input->name,
						    .header = &stream->opening.header,
						    .warnings = stream->warnings };
	if (!psim_opening_start(&stream->opening, error) ||
	    !psim_plan_make(&stream->plan, &stream->opening, error))
		return FALSE;
	if (!psim_timebase_is_rounded(&stream->opening.header, request->options))
		psim_input_forget(stream->input);
	return TRUE;
}

static void start_reading(struct capture_stream *stream)
{
	const struct psim_plan *plan = &stream->plan;

	if (stream->request->channel_statistics)
		stream->activity = psim_opening_new_activity(&stream->opening);

	const struct psim_collector wants = {
		.taps = plan->taps,
		.tap_count = plan->tap_count,
		.analog_channels = plan->analog_channels,
		.analog_count = plan->analog_count,
		.activity = stream->activity,
	};

	stream->queue = psim_queue_start(stream->opening.reader, stream->opening.state, &wants);
}

/* NULL at the end of the capture. */
static struct psim_chunk *hold_next(struct capture_stream *stream)
{
	struct psim_chunk *chunk = psim_queue_next(stream->queue);

	if (!chunk)
		return NULL;
	g_ptr_array_add(stream->start, psim_chunk_copy(chunk, stream->plan.analog_count));
	psim_queue_give_back(stream->queue, chunk);
	return stream->start->pdata[stream->start->len - 1];
}

static void hold_start(struct capture_stream *stream)
{
	const struct psim_capture_request *request = stream->request;
	const size_t sample_bytes = sizeof(int64_t) + stream->plan.analog_count * sizeof(float);
	size_t wanted = psim_timebase_needs_edges(&stream->opening.header, request->options) ||
					psim_plan_checks_map(&stream->plan)
				? TIMEBASE_BYTES
				: 0;
	const struct psim_chunk *chunk;

	if (stream->plan.sought || request->spares_as_data)
		wanted = INFERENCE_BYTES;
	for (size_t held = 0; held < wanted && (chunk = hold_next(stream));)
		held += MAX(psim_chunk_edge_count(chunk) * sizeof(struct psim_edge) +
				    PSIM_BLOCK_SIZE * sample_bytes * (chunk->sample_count > 0),
			    LEAST_CHUNK_BYTES);
}

static gboolean find_window(const struct capture_stream *stream, int64_t window[2], GError **error)
{
	const struct psim_options *options = stream->request->options;
	const struct psim_bus *bus = &stream->timebase.bus;
	const double tick_s =
		bus->time == PSIM_TIME_CLOCKS ? 1 / bus->clock_hz : psim_tick_seconds(bus->tick, 1);
	const double from = ceil((options->from_s - bus->origin_s) / tick_s - 1e-6);
	const double to = floor((options->to_s - bus->origin_s) / tick_s + 1e-6);

	window[0] = from > 0 ? (int64_t)fmin(from, (double)PSIM_MAX_TICK / 2) : -1;
	window[1] = to < (double)PSIM_MAX_TICK / 2 ? (int64_t)fmax(to, -1) : PSIM_MAX_TICK;
	if (isnan(options->from_s) && isnan(options->to_s))
		return TRUE;
	if (bus->time == PSIM_TIME_UNITLESS || isinf(tick_s))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"%s: it has no real times for --from or --to to go by; leave them out",
			stream->input->name);
	return !(options->from_s >= options->to_s) ||
	       PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
			      "--from is not before --to; correct one of them");
}

static gboolean decide(struct capture_stream *stream, GError **error)
{
	struct psim_plan *plan = &stream->plan;
	struct psim_bus *bus = &stream->timebase.bus;
	struct psim_bus named = { 0 };
	int64_t window[2];

	psim_wiring_describe(&plan->wiring, &named);

	const struct psim_timebase_evidence evidence = {
		.request = stream->request,
		.file = stream->input->name,
		.header = &stream->opening.header,
		.warnings = stream->warnings,
		.chunks = stream->start,
		.off_grid_steps = stream->off_grid_steps,
		.lanes = plan->routing.lanes,
		.has_analog_logic = (named.analog & (PSIM_BLEN - 1)) != 0,
		.has_analog_clock = (named.analog & PSIM_CK) != 0,
	};

	if (!psim_plan_infer(plan, stream->start,
			     plan->sought || psim_plan_checks_map(plan)
				     ? psim_timebase_resolution(&evidence)
				     : 0,
			     error) ||
	    !psim_timebase_find(&stream->timebase, &evidence, error) ||
	    !find_window(stream, window, error))
		return FALSE;
	plan->routing.tied_high = psim_wiring_describe(&plan->wiring, bus);
	bus->has_unknowns = stream->opening.header.has_unknowns;
	if (stream->timebase.drops_clock)
		bus->probed &= ~(uint64_t)PSIM_CK;
	if (bus->time != PSIM_TIME_REAL &&
	    (stream->request->options->deskews->len || stream->request->options->skew_s > 0))
		psim_text_add(
			stream->warnings,
			"--skew and --deskew are not used, since the file has no real times.");
	psim_wiring_apply_delays(&plan->wiring);
	stream->corrector = psim_corrector_new(
		stream->request->as_recorded ? &PSIM_NO_INSTRUMENT : &plan->wiring.instrument,
		stream->sink);
	stream->corrected = psim_corrector_sink(stream->corrector);
	stream->converter =
		psim_converter_new(stream->request, bus, &plan->routing, &stream->timebase.snap,
				   window[0], window[1], &stream->corrected);
	stream->surveyor =
		psim_converter_new(stream->request, bus, &plan->routing, &stream->timebase.snap,
				   window[0], window[1], &stream->corrected);
	return stream->corrected.begin(stream->corrected.data, bus, error);
}

/* Shows the start to the sink for as long as it asks, and leaves it held for the second showing. */
static gboolean survey_start(struct capture_stream *stream, GError **error)
{
	const struct psim_sink *sink = &stream->corrected;
	GPtrArray *start = stream->start;
	unsigned int next = 0;

	while (stream->flow == PSIM_FLOW_ON && psim_sink_demand(sink) == PSIM_DEMAND_SURVEY &&
	       !psim_options_are_cancelled(stream->request->options) &&
	       (next < start->len || hold_next(stream))) {
		struct psim_chunk *copy =
			psim_chunk_copy(start->pdata[next++], stream->plan.analog_count);

		stream->flow = psim_converter_feed(stream->surveyor, copy, error);
		psim_chunk_free(copy);
		/* What lies before --from may be long, and need not be shown again. */
		if (stream->flow == PSIM_FLOW_OFF_GRID ||
		    (stream->flow == PSIM_FLOW_ON &&
		     psim_converter_last_tick(stream->surveyor) < 0)) {
			psim_converter_assign(stream->converter, stream->surveyor);
			g_ptr_array_remove_index(start, --next);
		}
	}
	if (stream->flow == PSIM_FLOW_STOPPED || stream->flow == PSIM_FLOW_OFF_GRID)
		return FALSE;
	stream->flow = PSIM_FLOW_ON;
	if (psim_sink_demand(sink) == PSIM_DEMAND_SURVEY &&
	    !sink->end(sink->data, MAX(psim_converter_last_tick(stream->surveyor), 0), error))
		return FALSE;
	return psim_sink_demand(sink) != PSIM_DEMAND_RESTART ||
	       sink->begin(sink->data, &stream->timebase.bus, error);
}

static void feed(struct capture_stream *stream, struct psim_chunk *chunk, GError **error)
{
	const struct psim_capture_request *request = stream->request;

	if (stream->flow == PSIM_FLOW_ON)
		stream->flow = psim_converter_feed(stream->converter, chunk, error);
	if (stream->flow == PSIM_FLOW_ON && request->has_caught &&
	    (stream->caught = request->has_caught(request->watch, &stream->save_from_s)))
		stream->flow = PSIM_FLOW_PAST_WINDOW;
	if (stream->flow == PSIM_FLOW_ON && !request->has_caught &&
	    !psim_options_go_on(request->options, error))
		stream->flow = PSIM_FLOW_STOPPED;
	if (request->options->progress)
		request->options->progress(chunk->fraction, request->options->progress_data);
}

static gboolean pass_all(struct capture_stream *stream, GError **error)
{
	/* Where samples come from an archive, only the end of a member proves them. */
	const gboolean reads_on = g_str_has_prefix((const char *)stream->input->head, "PK\3\4");
	int64_t end_tick;

	for (; stream->start->len; g_ptr_array_remove_index(stream->start, 0))
		feed(stream, stream->start->pdata[0], error);
	for (struct psim_chunk *chunk; (stream->flow == PSIM_FLOW_ON ||
					(stream->flow == PSIM_FLOW_PAST_WINDOW && reads_on)) &&
				       (chunk = psim_queue_next(stream->queue));) {
		feed(stream, chunk, error);
		psim_queue_give_back(stream->queue, chunk);
	}
	if (stream->flow == PSIM_FLOW_STOPPED || stream->flow == PSIM_FLOW_OFF_GRID)
		return FALSE;

	const gboolean needs_all = stream->flow == PSIM_FLOW_ON || reads_on;

	if (!psim_queue_finish(g_steal_pointer(&stream->queue), &end_tick,
			       needs_all ? error : NULL) &&
	    needs_all)
		return FALSE;
	if (stream->flow != PSIM_FLOW_ON)
		end_tick = stream->caught ? 0 : -1;
	if (psim_converter_finish(stream->converter, end_tick, stream->span, error) != PSIM_FLOW_ON)
		return FALSE;
	if (stream->span[0] < 0 &&
	    !(isnan(stream->request->options->from_s) && isnan(stream->request->options->to_s)))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"%s: nothing lies between --from and --to; the command info shows when it starts and how long it is",
			stream->input->name);
	return stream->corrected.end(stream->corrected.data, stream->span[1], error) &&
	       (stream->request->has_caught ||
		psim_options_go_on(stream->request->options, error)) &&
	       (stream->request->path ||
		psim_live_save(stream->opening.state, stream->save_from_s, stream->span[1], error));
}

static struct psim_capture_summary *summarise(struct capture_stream *stream)
{
	const struct psim_timebase *timebase = &stream->timebase;
	const struct psim_tick tick =
		timebase->snap.period_ticks > 0 ? stream->opening.header.tick : timebase->bus.tick;
	const double tick_s =
		timebase->bus.time == PSIM_TIME_REAL ? psim_tick_seconds(tick, 1) : NAN;
	char *sha256 = stream->request->checksum && stream->request->path
			       ? psim_capture_sha256(stream->input, stream->opening.header.inputs)
			       : NULL;
	struct psim_capture_summary *summary =
		psim_capture_summary_new(&stream->plan.wiring, stream->activity, tick_s);

	summary->format = stream->opening.reader->name;
	summary->bus = *psim_corrector_bus(stream->corrector);
	summary->samplerate_hz = timebase->samplerate_hz;
	summary->resolution_origin = timebase->origin;
	summary->inferred_map = g_steal_pointer(&stream->plan.inferred_map);
	summary->first_tick = psim_corrector_tick(stream->corrector, MAX(stream->span[0], 0));
	summary->end_tick = psim_corrector_tick(stream->corrector, stream->span[1]);
	summary->sha256 = sha256;
	summary->stray_clock_pin = stream->plan.stray_clock_pin;
	summary->stray_clock_s = stream->plan.stray_clock_ticks * tick_s;
	return summary;
}

/* TRUE if the file can be read again, now that a step has been met that is off the grid. */
static gboolean note_off_grid_step(struct capture_stream *stream, GError **error)
{
	int64_t tick;
	const int64_t step = psim_converter_off_grid_step(stream->converter, &tick);
	const double time_s = stream->opening.header.origin_s +
			      psim_tick_seconds(stream->opening.header.tick, (double)tick);

	g_array_append_val(stream->off_grid_steps, step);
	psim_queue_finish(g_steal_pointer(&stream->queue), &tick, NULL);
	return (stream->off_grid_steps->len < MOST_READINGS && psim_input_rewind(stream->input)) ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_CAPTURE,
		       "%s: the edge at %s is off the grid of %s that the earlier ones lie on; give the analyzer's rate with --samplerate, or give --resolution",
		       stream->input->name, psim_quantity_label(time_s, PSIM_TIME).text,
		       psim_quantity_label(stream->timebase.samplerate_hz, PSIM_SAMPLE_RATE).text);
}

/* A file that breaks off early leaves little to decide by, and that is then the error to give. */
static void prefer_read_error(struct capture_stream *stream, GError **error)
{
	g_autoptr(GError) cause = NULL;
	int64_t end_tick;

	if (psim_queue_finish(g_steal_pointer(&stream->queue), &end_tick, &cause))
		return;
	g_clear_error(error);
	g_propagate_error(error, g_steal_pointer(&cause));
}

static gboolean read_once(struct capture_stream *stream, GError **error)
{
	if (!open_reader(stream, error))
		return FALSE;
	start_reading(stream);
	hold_start(stream);
	if (decide(stream, error))
		return survey_start(stream, error) && pass_all(stream, error);
	prefer_read_error(stream, error);
	return FALSE;
}

static ssize_t read_nothing(void *data G_GNUC_UNUSED, void *buffer G_GNUC_UNUSED,
			    size_t size G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
	return 0;
}

static struct psim_input *open_input(const struct psim_capture_request *request, GError **error)
{
	const char *format = request->options->format;

	if (!request->path)
		return psim_input_new(request->options->driver, read_nothing, NULL, error);

	const gboolean raw = format && g_ascii_strcasecmp(format, "binary") == 0 &&
			     !psim_is_packed_name(request->path);
	struct psim_input *input = psim_input_open(request->path, raw, error);

	if (input)
		psim_input_keep(input);
	return input;
}

struct psim_capture_summary *psim_capture_stream(const struct psim_capture_request *request,
						 const struct psim_sink *sink, GError **error)
{
	g_autoptr(psim_input) input = open_input(request, error);
	g_autoptr(GArray) off_grid_steps = g_array_new(FALSE, FALSE, sizeof(int64_t));
	struct psim_capture_summary *summary = NULL;

	if (!input)
		return NULL;
	for (gboolean again = TRUE; again;) {
		g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
		struct capture_stream stream = { .request = request,
						 .sink = sink,
						 .input = input,
						 .off_grid_steps = off_grid_steps,
						 .warnings = warnings,
						 .flow = PSIM_FLOW_ON,
						 .start = g_ptr_array_new_with_free_func(
							 psim_chunk_free) };
		const gboolean read = read_once(&stream, error);

		if (read)
			again = request->path && psim_sink_demand(sink) == PSIM_DEMAND_RESTART &&
				psim_input_rewind(input);
		else
			again = stream.flow == PSIM_FLOW_OFF_GRID &&
				note_off_grid_step(&stream, error);
		if (read && !again)
			summary = summarise(&stream);
		stream_clear(&stream);
	}
	return summary;
}
