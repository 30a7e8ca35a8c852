#include "support/rig.h"

#include "api/run.h"

static void feed(const struct psim_sink *sink, const struct rig *rig, const GArray *edges,
		 uint32_t probed, uint32_t tied_levels)
{
	const unsigned int size = rig->block_size ? rig->block_size : PSIM_BLOCK_SIZE;
	struct psim_edge block[PSIM_BLOCK_SIZE];
	size_t count = 0;

	for (unsigned int i = 0; i < edges->len; i++) {
		struct psim_edge edge = EDGE_AT(edges, i);

		edge.unknown &= probed | PSIM_GAP;
		edge.levels = (edge.levels & probed & ~edge.unknown) | tied_levels;
		block[count++] = edge;
		if (count == size || i + 1 == edges->len) {
			assert_true(sink->edges(sink->data, block, count, NULL));
			count = 0;
		}
	}
	assert_true(sink->end(sink->data, EDGE_AT(edges, edges->len - 1).tick, NULL));
}

struct psim_result *rig_check(const struct rig *rig, const GArray *edges)
{
	const struct psim_check_plan plan = {
		.frames = { .views = PSIM_BIT(PSIM_VIEW_DATA), .frame = rig->frame - 1 },
		.rows_only = TRUE,
	};
	const double rate_hz = rig->rate_hz + rig->exact_rate_hz;
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_options) options = options_of(rig->options);
	g_autoptr(psim_panel) panel = psim_panel_load(rig->panel, &error);

	assert_no_error(error);

	const struct psim_capture_request request = psim_options_request(options, NULL, panel);
	g_autoptr(psim_run) run = psim_run_new(panel, options, &plan, NULL);
	const struct psim_sink behind = psim_run_sink(run);
	struct psim_corrector *corrector = corrector_for(options, &behind);
	const struct psim_sink sink = psim_corrector_sink(corrector);
	struct psim_bus bus = {
		.time = rig->time,
		.tick = psim_tick_of_rate(rate_hz > 0 ? rate_hz : 1e12),
		.resolution_ticks = rig->rate_hz > 0,
		.on_grid = rig->rate_hz > 0,
		.clock_hz = rig->clock_hz,
		.has_unknowns = rig->rate_hz == 0,
		.probed = (rig->probed ? rig->probed : EVERY_PIN) & panel->pins,
		.analog = rig->analog,
	};
	uint32_t tied_levels = 0;

	assert_true(psim_capture_tie(&request, &bus, &tied_levels, NULL));
	do {
		assert_true(sink.begin(sink.data, &bus, NULL));
		feed(&sink, rig, edges, (uint32_t)bus.probed, tied_levels);
	} while (psim_sink_demand(&sink) == PSIM_DEMAND_RESTART);
	psim_corrector_free(corrector);
	return psim_run_finish(run);
}

struct psim_result *rig_check_bus(const struct rig *rig, const struct bus *bus)
{
	g_autoptr(GArray) edges = bus_edges(bus);
	g_autoptr(GArray) samples = rig->rate_hz > 0 ? bus_sample(edges, rig->rate_hz, 0.3) : NULL;

	return rig_check(rig, samples ? samples : edges);
}

/* The index of the edge at @tick, which is added if there is none. */
static unsigned int split_at(GArray *edges, int64_t tick)
{
	unsigned int at = 0;

	while (at + 1 < edges->len && EDGE_AT(edges, at + 1).tick <= tick)
		at++;

	struct psim_edge edge = EDGE_AT(edges, at);

	if (edge.tick >= tick)
		return at;
	edge.tick = tick;
	g_array_insert_vals(edges, at + 1, &edge, 1);
	return at + 1;
}

GArray *edges_between(const GArray *edges, int64_t from_tick, int64_t to_tick)
{
	GArray *part = g_array_copy((GArray *)edges);

	g_array_set_size(part, split_at(part, to_tick) + 1);
	return g_array_remove_range(part, 0, split_at(part, from_tick));
}

void edges_blot(GArray *edges, int64_t from_tick, int64_t to_tick, uint32_t pins)
{
	const unsigned int first = split_at(edges, from_tick);
	const unsigned int end = split_at(edges, to_tick);

	for (unsigned int i = first; i < end; i++)
		EDGE_AT(edges, i).unknown |= pins;
	if (pins & PSIM_GAP)
		g_array_remove_range(edges, first + 1, end - first - 1);
}

void edges_freeze(GArray *edges, int64_t from_tick, int64_t to_tick, uint32_t pins)
{
	const unsigned int first = split_at(edges, from_tick);

	for (unsigned int i = first; i < edges->len && EDGE_AT(edges, i).tick < to_tick; i++)
		EDGE_AT(edges, i).levels =
			(EDGE_AT(edges, i).levels & ~pins) | (EDGE_AT(edges, first).levels & pins);
}

void edges_spike(GArray *edges, int64_t from_tick, int64_t to_tick, uint32_t pins)
{
	const unsigned int first = split_at(edges, from_tick);
	const unsigned int end = split_at(edges, to_tick);

	for (unsigned int i = first; i < end; i++)
		EDGE_AT(edges, i).levels ^= pins;
}

int64_t bus_time_ps(const struct bus *bus, int line, int clock)
{
	return llround(((line + 2) * bus->line_clocks + clock + 2) * bus->period_ps);
}

static const char small_keys[] =
	"panel format 1\npanel name SMALL\npanel width 16 pixels\npanel height 8 pixels\n"
	"panel colour-bits 6\n"
	"input latch-edge falling\ninput hsync-active low\ninput vsync-active low\n"
	"input enab-active high\ninput rl-normal low\ninput ud-normal high\n"
	"input first-clock 10 clocks\ninput first-line 4 lines\n"
	"clock.frequency min 22 MHz\nclock.frequency typ 25 MHz\nclock.frequency max 28 MHz\n"
	"clock.duty min 40 %\nclock.duty max 60 %\n"
	"data.setup min 10 ns\ndata.hold min 10 ns\nhsync.setup min 10 ns\nhsync.hold min 10 ns\n"
	"vsync.setup min 10 ns\nvsync.hold min 10 ns\nenab.setup min 10 ns\nenab.hold min 10 ns\n"
	"hsync.period min 30 clocks\nhsync.period typ 32 clocks\nhsync.period max 34 clocks\n"
	"hsync.period-time min 1.2 us\nhsync.width min 3 clocks\nhsync.width max 5 clocks\n"
	"enab.width min 16 clocks\nenab.width max 16 clocks\n"
	"enab.start min 8 clocks\nenab.start max 12 clocks\nenab.idle max 0 lines\n"
	"vsync.period min 15 lines\nvsync.period max 17 lines\n"
	"vsync.width min 1 line\nvsync.width max 3 lines\n"
	"vsync.phase min 0 clocks\nvsync.phase max 4 clocks\nvsync.delay min 10 ns\n"
	"display.first-line min 3 lines\ndisplay.first-line max 5 lines\n"
	"display.columns min 16 clocks\ndisplay.columns max 16 clocks\n"
	"display.lines min 8 lines\ndisplay.lines max 8 lines\n";

const char *small_panel(const char *changes)
{
	static int made;
	g_autoptr(GKeyFile) file = g_key_file_new();
	g_autofree char *all = g_strconcat(small_keys, changes, NULL);
	g_auto(GStrv) lines = g_strsplit(all, "\n", -1);

	for (char **line = lines; *line; line++) {
		g_auto(GStrv) words = g_strsplit(*line, " ", 3);

		if (**line == '-')
			g_key_file_remove_group(file, *line + 1, NULL);
		else if (**line)
			g_key_file_set_value(file, words[0], words[1], words[2]);
	}

	g_autofree char *text = g_key_file_to_data(file, NULL, NULL);
	g_autofree char *name = g_strdup_printf("small-%d.panel", made++);

	return scratch_file(name, text);
}

struct bus small_bus(void)
{
	return (struct bus){
		.period_ps = 40000,
		.high_ps = 20000,
		.line_clocks = 32,
		.hsync_clocks = 4,
		.first_clock = 10,
		.width = 16,
		.frame_lines = 16,
		.vsync_lines = 2,
		.vsync_clock = 2,
		.first_line = 4,
		.height = 8,
		.colour_bits = 6,
		.steady_levels = PSIM_UD,
		.frames = 1,
	};
}
