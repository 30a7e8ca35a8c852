#include "support/bus.h"

#include "api/run.h"
#include "report/phrase.h"
#include "support/test.h"

#define LEAD_LINES 2

struct bus bus_for(const char *panel)
{
	/* Period, high; line, HSYNC, first clock, width; frame, VSYNC, its clock, first line,
	 * height. */
	static const struct bus vga = { 40000, 20000, 800, 30, 144, 640,
					525,   3,     2,   35, 480, .colour_bits = 6 };
	static const struct bus qvga = { 160000, 80000, 400, 30, 68,  320,
					 262,	 3,	0,   18, 240, .colour_bits = 6 };
	static const struct bus from_rise = { 40000, 20000, 800, 96, 144, 640,
					      525,   2,	    0,	 34, 480, .colour_bits = 6 };
	const gboolean half = g_str_has_prefix(panel, "TCG062");
	struct bus bus = strstr(panel, "057Q") ? qvga : vga;

	if (half || strstr(panel, "VG1"))
		bus = from_rise;
	bus.height /= half ? 2 : 1;
	bus.steady_levels = PSIM_UD | (half ? PSIM_RL : 0);
	bus.frames = 1;
	return bus;
}

uint32_t bus_pixel(int x, int y, int colour_bits)
{
	const uint32_t hash = ((uint32_t)(x / 2) * 7919 + (uint32_t)y * 104729 + 1) * 2654435761U;

	return (hash >> 8 ^ (uint32_t)(x * y / 3)) & psim_pins_data((unsigned int)colour_bits);
}

static uint32_t levels_at(const struct bus *bus, struct bus_position at)
{
	const int frame_clocks = bus->frame_lines * bus->line_clocks;
	const int since_vsync =
		(at.line * bus->line_clocks + at.clock - bus->vsync_clock + frame_clocks) %
		frame_clocks;
	const int x = at.clock - bus->first_clock;
	const int y = at.line - bus->first_line;
	uint32_t levels = bus->steady_levels;

	levels |= at.clock < bus->hsync_clocks ? 0 : PSIM_HSYNC;
	levels |= since_vsync < bus->vsync_lines * bus->line_clocks ? 0 : PSIM_VSYNC;
	if (x >= 0 && x < bus->width && y >= 0 && y < bus->height && at.frame >= 0 &&
	    at.frame < bus->frames)
		levels |= bus_pixel(x, y, bus->colour_bits) | (bus->enab_low ? 0 : PSIM_ENAB);
	levels ^= bus->inverted & ~PSIM_CK;
	return bus->alter ? bus->alter(bus, at, levels) : levels;
}

/* Until they are summed up, edges hold the pins that they toggle. */
static void toggle(GArray *edges, double time_ps, uint32_t pins)
{
	const struct psim_edge edge = { llround(time_ps), pins, 0 };
	unsigned int at = edges->len;

	while (g_array_index(edges, struct psim_edge, at - 1).tick > edge.tick)
		at--;
	if (g_array_index(edges, struct psim_edge, at - 1).tick == edge.tick)
		g_array_index(edges, struct psim_edge, at - 1).levels ^= pins;
	else
		g_array_insert_vals(edges, at, &edge, 1);
}

GArray *bus_edges(const struct bus *bus)
{
	const int lines = bus->frames * bus->frame_lines + 2 * LEAD_LINES;
	GArray *edges = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	struct bus_position at = { -1, bus->frame_lines - LEAD_LINES - 1, bus->line_clocks - 1 };
	uint32_t levels = levels_at(bus, at);
	const struct psim_edge first = { 0, levels | (bus->inverted & PSIM_CK), 0 };
	uint32_t delayed = 0;
	double time_ps = 0;

	for (int pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		delayed |= bus->delays_ps[pin] != 0 ? PSIM_BIT(pin) : 0;
	g_array_append_val(edges, first);
	for (int clock = 0; clock < lines * bus->line_clocks + bus->hsync_clocks + 2; clock++) {
		at.clock = clock % bus->line_clocks;
		at.line = at.clock ? at.line : (at.line + 1) % bus->frame_lines;
		at.frame += !at.clock && !at.line;
		time_ps = (clock + 2) * bus->period_ps;

		const uint32_t changed = levels ^ levels_at(bus, at);

		levels ^= changed;
		toggle(edges, time_ps, PSIM_CK | (changed & ~delayed));
		toggle(edges, time_ps + bus->high_ps, PSIM_CK);
		for (uint32_t rest = changed & delayed; rest; rest &= rest - 1)
			toggle(edges, time_ps + bus->delays_ps[psim_pins_first(rest)],
			       rest & -rest);
	}
	toggle(edges, time_ps + 2 * bus->period_ps, 0);
	for (unsigned int i = 1; i < edges->len; i++)
		g_array_index(edges, struct psim_edge, i).levels ^=
			g_array_index(edges, struct psim_edge, i - 1).levels;
	return edges;
}

GArray *bus_sample(const GArray *edges, double rate_hz, double phase)
{
	GArray *samples = g_array_sized_new(FALSE, FALSE, sizeof(struct psim_edge), edges->len);

	for (unsigned int i = 0; i < edges->len; i++) {
		struct psim_edge edge = g_array_index(edges, struct psim_edge, i);

		edge.tick = i ? (int64_t)ceil((double)edge.tick * rate_hz / 1e12 + phase) : 0;
		if (samples->len &&
		    g_array_index(samples, struct psim_edge, samples->len - 1).tick == edge.tick)
			g_array_set_size(samples, samples->len - 1);
		g_array_append_val(samples, edge);
	}
	return samples;
}

struct psim_options *options_of(const char *options)
{
	struct psim_options *made = psim_options_new();
	g_auto(GStrv) pairs = g_strsplit(options ? options : "", " ", -1);
	g_autoptr(GError) error = NULL;

	for (char **pair = pairs; *pair; pair++) {
		char *value = *pair;
		const char *name = strsep(&value, "=");

		psim_options_set(made, name, value, &error);
		assert_no_error(error);
	}
	return made;
}

struct psim_corrector *corrector_for(const struct psim_options *options,
				     const struct psim_sink *sink)
{
	const struct psim_instrument instrument = { .skew_s = options->skew_s,
						    .timebase_ppm = options->timebase_ppm };

	return psim_corrector_new(&instrument, sink);
}

/* With @in_blocks, they come in sizes on either side of the monitor's own. */
static void feed(const struct psim_sink *sink, const GArray *edges, uint32_t probed,
		 uint32_t tied_levels, gboolean in_blocks)
{
	static const unsigned int sizes[] = { 1, 700, 16384, 300, 4608, 9000, 4096, 2 };
	g_autofree struct psim_edge *part = g_new(struct psim_edge, 16384);

	for (unsigned int done = 0, count, turn = 0; done < edges->len; done += count, turn++) {
		count = MIN(edges->len - done,
			    in_blocks ? sizes[turn % G_N_ELEMENTS(sizes)] : PSIM_BLOCK_SIZE);
		for (unsigned int i = 0; i < count; i++) {
			part[i] = g_array_index(edges, struct psim_edge, done + i);
			part[i].unknown &= probed | PSIM_GAP;
			part[i].levels = (part[i].levels & probed & ~part[i].unknown) | tied_levels;
		}

		g_autofree struct psim_block *block = psim_block_new(count);

		psim_block_add_edges(block, part, count);
		assert_true(in_blocks ? sink->block(sink->data, block, NULL)
				      : sink->edges(sink->data, part, count, NULL));
	}
	assert_true(sink->end(sink->data,
			      g_array_index(edges, struct psim_edge, edges->len - 1).tick, NULL));
}

void assert_same_result(const struct psim_result *one, const struct psim_result *other)
{
	g_autoptr(GBytes) its = psim_result_bytes(one, PSIM_OUTPUT_JSON, NULL);
	g_autoptr(GBytes) theirs = psim_result_bytes(other, PSIM_OUTPUT_JSON, NULL);

	assert_true(its && theirs);

	g_autofree char *text = g_strndup(g_bytes_get_data(its, NULL), g_bytes_get_size(its));
	g_autofree char *other_text =
		g_strndup(g_bytes_get_data(theirs, NULL), g_bytes_get_size(theirs));
	size_t same = 0;

	while (text[same] && text[same] == other_text[same])
		same++;
	if (text[same] || other_text[same])
		fail_msg("after\n%s\none has\n%.200s\nand the other\n%.200s",
			 g_strndup(text + same - MIN(same, 600), MIN(same, 600)), text + same,
			 other_text + same);
}

static struct psim_result *check_one_way(const char *panel, const GArray *edges, double rate_hz,
					 uint32_t probed, const char *options,
					 gboolean edge_by_edge)
{
	const struct psim_check_plan plan = { .frames = psim_usual_plan.frames,
					      .edge_by_edge = edge_by_edge };
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_options) given = options_of(options);
	g_autoptr(psim_panel) loaded = psim_panel_load(panel, &error);

	assert_no_error(error);

	const struct psim_capture_request request = psim_options_request(given, NULL, loaded);
	g_autoptr(psim_run) run = psim_run_new(loaded, given, &plan, &error);
	struct psim_bus bus = {
		.tick = psim_tick_of_rate(rate_hz > 0 ? rate_hz : 1e12),
		.resolution_ticks = rate_hz > 0,
		.on_grid = rate_hz > 0,
		.has_unknowns = rate_hz == 0,
		.probed = probed & (loaded->pins | PSIM_CONTROLS),
	};
	uint32_t tied_levels = 0;

	assert_no_error(error);
	assert_true(psim_capture_tie(&request, &bus, &tied_levels, NULL));

	const struct psim_sink behind = psim_run_sink(run);
	struct psim_corrector *corrector = corrector_for(given, &behind);
	const struct psim_sink sink = psim_corrector_sink(corrector);

	do {
		assert_true(sink.begin(sink.data, &bus, NULL));
		feed(&sink, edges, (uint32_t)bus.probed, tied_levels, !edge_by_edge);
	} while (psim_sink_demand(&sink) == PSIM_DEMAND_RESTART);
	psim_corrector_free(corrector);
	return psim_run_finish(run);
}

struct psim_result *check_edges(const char *panel, const GArray *edges, double rate_hz,
				uint32_t probed, const char *options)
{
	g_autoptr(psim_result) singly = check_one_way(panel, edges, rate_hz, probed, options, TRUE);
	struct psim_result *in_runs = check_one_way(panel, edges, rate_hz, probed, options, FALSE);

	assert_same_result(in_runs, singly);
	return in_runs;
}

struct psim_result *check_bus(const char *panel, const struct bus *bus, const char *options)
{
	g_autoptr(GArray) edges = bus_edges(bus);

	return check_edges(panel, edges, 0, EVERY_PIN, options);
}

void assert_fails(const struct psim_result *result, const char *ids)
{
	g_autofree char *failed = psim_phrase_rows(psim_result_rows_with(result, PSIM_FAIL));

	assert_string_equal(failed, ids);
}
