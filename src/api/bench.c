/* A check that a running simulation feeds. */
#include "api/run.h"
#include "model/latch.h"

struct psim_bench {
	struct psim_options *options; /* A copy, since the run outlives the call that made it. */
	struct psim_run *run;
	struct psim_sink sink;
	uint32_t driven;
	uint32_t tied_levels;
	struct psim_edge edges[PSIM_BLOCK_SIZE];
	size_t count;
};

static void bench_free(struct psim_bench *bench)
{
	g_clear_pointer(&bench->run, psim_run_free);
	psim_options_free(bench->options);
	g_free(bench);
}

typedef struct psim_bench psim_bench;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_bench, bench_free)

struct psim_bench *psim_bench_new(const struct psim_panel *panel, uint64_t ticks_per_second,
				  const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(panel && ticks_per_second, NULL);

	g_autoptr(psim_bench) bench = g_new0(struct psim_bench, 1);
	struct psim_bus bus = { .tick = { 1, ticks_per_second },
				.probed = panel->pins & (PSIM_DATA | PSIM_CK | PSIM_CONTROLS) };

	bench->options = psim_options_copy(psim_options_or_defaults(options));

	const struct psim_capture_request request =
		psim_options_request(bench->options, NULL, panel);

	if (!psim_capture_tie(&request, &bus, &bench->tied_levels, error))
		return NULL;
	bench->driven = (uint32_t)bus.probed;
	bench->run = psim_run_new(panel, bench->options, &psim_usual_plan, error);
	if (!bench->run)
		return NULL;
	bench->sink = psim_run_sink(bench->run);
	return bench->sink.begin(bench->sink.data, &bus, error) ? g_steal_pointer(&bench) : NULL;
}

/* Nothing can fail from here on: a run fails only in writing frames, and this one writes none. */
void psim_bench_drive(struct psim_bench *bench, int64_t tick, const struct psim_levels *levels)
{
	g_return_if_fail(bench && levels && tick >= 0 && tick <= PSIM_MAX_TICK);
	g_return_if_fail(!bench->count || tick >= bench->edges[bench->count - 1].tick);

	const uint32_t word = (uint32_t)(levels->red | levels->green << PSIM_PIN_G0 |
					 levels->blue << PSIM_PIN_B0) |
			      (levels->ck ? PSIM_CK : 0) | (levels->hsync ? PSIM_HSYNC : 0) |
			      (levels->vsync ? PSIM_VSYNC : 0) | (levels->enab ? PSIM_ENAB : 0);

	if (bench->count && tick == bench->edges[bench->count - 1].tick)
		bench->count--;
	if (bench->count == PSIM_BLOCK_SIZE) {
		bench->sink.edges(bench->sink.data, bench->edges, bench->count, NULL);
		bench->count = 0;
	}
	bench->edges[bench->count++] =
		(struct psim_edge){ tick, (word & bench->driven) | bench->tied_levels, 0 };
}

struct psim_result *psim_bench_finish(struct psim_bench *bench)
{
	g_return_val_if_fail(bench, NULL);

	g_autoptr(psim_bench) owned = bench;

	owned->sink.edges(owned->sink.data, owned->edges, owned->count, NULL);
	owned->sink.end(owned->sink.data, owned->count ? owned->edges[owned->count - 1].tick : 0,
			NULL);
	return psim_run_finish(owned->run);
}
