/* A check that a running simulation feeds. */
#include "api/run.h"
#include "base/text.h"

#define SIDE_PINS (PSIM_RL | PSIM_UD | PSIM_BLEN)
/* Few, so that a violation is told soon after it happens. */
#define HELD_EDGES 256

G_STATIC_ASSERT(PSIM_INPUT_CK == PSIM_CK && PSIM_INPUT_HSYNC == PSIM_HSYNC &&
		PSIM_INPUT_VSYNC == PSIM_VSYNC && PSIM_INPUT_ENAB == PSIM_ENAB &&
		PSIM_INPUT_RL == PSIM_RL && PSIM_INPUT_UD == PSIM_UD &&
		PSIM_INPUT_BLEN == PSIM_BLEN);

struct psim_bench {
	struct psim_options *options; /* A copy, since the run outlives the call that made it. */
	struct psim_run *run;
	struct psim_sink sink;
	struct psim_bus bus;
	uint32_t connectable;
	uint32_t tied_levels;
	gboolean begun;
	char *fault; /* NULL, or a clause on the tick that was refused. */
	GArray *edges; /* struct psim_edge: those not yet sent, and all while the start is surveyed.
			*/
	unsigned int sent;
};

static void bench_free(struct psim_bench *bench)
{
	g_clear_pointer(&bench->run, psim_run_free);
	psim_options_free(bench->options);
	g_array_unref(bench->edges);
	g_free(bench->fault);
	g_free(bench);
}

typedef struct psim_bench psim_bench;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_bench, bench_free)

struct psim_bench *psim_bench_new(const struct psim_panel *panel, uint64_t ticks_per_second,
				  const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(panel && ticks_per_second, NULL);

	g_autoptr(psim_bench) bench = g_new0(struct psim_bench, 1);

	options = psim_options_or_defaults(options);
	bench->bus = (struct psim_bus){ .tick = { 1, ticks_per_second },
					.probed = panel->pins & (PSIM_DATA | PSIM_TIMING_PINS) };
	bench->edges = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	bench->options = psim_options_copy(options);
	/* The caller may free its own at once. */
	bench->options->cancelled = &bench->options->own_cancelled;
	psim_options_on_frame(bench->options, options->on_frame, options->frame_data);
	psim_options_on_violation(bench->options, options->on_violation, options->violation_data);

	const struct psim_capture_request request =
		psim_options_request(bench->options, NULL, panel);

	if (!psim_capture_tie(&request, &bench->bus, &bench->tied_levels, error) ||
	    !(bench->run = psim_run_new(panel, bench->options, &psim_usual_plan, error)))
		return NULL;
	bench->connectable = (uint32_t)(panel->pins & ~bench->bus.tied) & SIDE_PINS;
	bench->sink = psim_run_sink(bench->run);
	return g_steal_pointer(&bench);
}

void psim_bench_connect(struct psim_bench *bench, uint32_t inputs)
{
	g_return_if_fail(bench && !bench->begun);
	bench->bus.probed |= inputs & bench->connectable;
}

/* The sink cannot fail: a run does so only in writing frames, and this one writes none. */
static void begin(struct psim_bench *bench)
{
	if (!bench->begun)
		bench->sink.begin(bench->sink.data, &bench->bus, NULL);
	bench->begun = TRUE;
}

static int64_t last_tick_of(const struct psim_bench *bench)
{
	return bench->edges->len
		       ? g_array_index(bench->edges, struct psim_edge, bench->edges->len - 1).tick
		       : 0;
}

/* Once the survey is over, the sink gets the start again. */
static void send_edges(struct psim_bench *bench)
{
	const struct psim_sink *sink = &bench->sink;

	while (bench->sent < bench->edges->len || psim_sink_demand(sink) == PSIM_DEMAND_RESTART) {
		if (psim_sink_demand(sink) == PSIM_DEMAND_RESTART) {
			sink->begin(sink->data, &bench->bus, NULL);
			bench->sent = 0;
		}

		const unsigned int count = MIN(bench->edges->len - bench->sent, PSIM_BLOCK_SIZE);

		sink->edges(sink->data, (struct psim_edge *)bench->edges->data + bench->sent, count,
			    NULL);
		bench->sent += count;
	}
}

static gboolean put(struct psim_bench *bench, int64_t tick, uint32_t levels, uint32_t unknown,
		    GError **error)
{
	const int64_t last_tick = last_tick_of(bench);
	const uint32_t driven = (uint32_t)bench->bus.probed;

	if (!bench->fault && (tick < last_tick || tick > PSIM_MAX_TICK))
		bench->fault = psim_text_printf("tick %" G_GINT64_FORMAT
						" came after tick %" G_GINT64_FORMAT
						", and nothing from there on is judged",
						tick, last_tick);
	if (bench->fault)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "%s; ticks must rise, from 0 to 2^62", bench->fault);
	begin(bench);
	if (bench->edges->len && tick == last_tick) {
		g_array_set_size(bench->edges, bench->edges->len - 1);
	} else if (bench->edges->len - bench->sent >= HELD_EDGES) {
		send_edges(bench);
		if (psim_sink_demand(&bench->sink) == PSIM_DEMAND_REST)
			g_array_set_size(bench->edges, bench->sent = 0);
	}

	const struct psim_edge edge = { tick, (levels & driven & ~unknown) | bench->tied_levels,
					unknown & driven };

	g_array_append_val(bench->edges, edge);
	return TRUE;
}

gboolean psim_bench_set(struct psim_bench *bench, int64_t tick, uint32_t levels, uint32_t unknown,
			GError **error)
{
	g_return_val_if_fail(bench, FALSE);

	bench->bus.has_unknowns = TRUE;
	return put(bench, tick, levels, unknown, error);
}

void psim_bench_drive(struct psim_bench *bench, int64_t tick, const struct psim_levels *levels)
{
	g_return_if_fail(bench && levels);

	put(bench, tick,
	    (uint32_t)(levels->red | levels->green << PSIM_PIN_G0 | levels->blue << PSIM_PIN_B0) |
		    (levels->ck ? PSIM_CK : 0) | (levels->hsync ? PSIM_HSYNC : 0) |
		    (levels->vsync ? PSIM_VSYNC : 0) | (levels->enab ? PSIM_ENAB : 0),
	    0, NULL);
}

struct psim_result *psim_bench_finish(struct psim_bench *bench)
{
	static const char *const unused[] = { PSIM_CAPTURE_OPTIONS, "timing", "clock", NULL };

	g_return_val_if_fail(bench, NULL);

	g_autoptr(psim_bench) owned = bench;

	begin(owned);
	send_edges(owned);
	if (psim_sink_demand(&owned->sink) == PSIM_DEMAND_SURVEY) {
		owned->sink.end(owned->sink.data, last_tick_of(owned), NULL);
		send_edges(owned);
	}
	owned->sink.end(owned->sink.data, last_tick_of(owned), NULL);

	struct psim_result *result = psim_run_finish(owned->run);

	if (owned->fault) {
		g_free(result->check->held_back);
		result->check->held_back = g_steal_pointer(&owned->fault);
		psim_result_conclude(result);
	}
	return psim_options_warn(owned->options, "check", unused, "by a test bench", result);
}
