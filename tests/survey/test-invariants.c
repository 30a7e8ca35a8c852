/*
 * A sound bus stays sound however it is captured. Each built-in panel is driven in each of its
 * input modes, and the capture is then cut, rewired and piped at random. The truth is the source's
 * own counts. PANELSIM_TRIALS sets the number of rounds, and PANELSIM_SEED the first seed.
 */
#include "support/rig.h"
#include "videomode/solve.h"

#define FRAMES 3
#define CHANNELS 8
#define CAPTURES_A_BENCH 2

enum wiring {
	ALL_PINS,
	DE_ONLY,
	SYNCS_ONLY,
	WIRINGS
};

enum picture {
	DETAIL,
	CONSOLE, /* Lines of text that scroll by whole rows. */
	CHART, /* One trace that steps to the left. */
	SWIPE,
	PLAIN,
	PICTURES
};

struct bench {
	uint32_t seed;
	const struct psim_panel *panel;
	enum wiring wiring;
	struct bus bus;
	enum picture picture;
	gboolean holds_pixel; /* Through blanking. */
	uint32_t last_pixel;
	int step; /* By which the picture moves, */
	int moves_at; /* from this frame on. */
	double rate_hz;
	GArray *samples;
};

struct capture {
	enum psim_pin pins[CHANNELS]; /* By channel; PSIM_PIN_NONE where no probe is. */
	int64_t from;
	int64_t to;
	char *options;
};

static int whole(GRand *rand, int from, int to)
{
	return g_rand_int_range(rand, from, to + 1);
}

static uint32_t pixel_of(const struct bench *bench, int frame, int x, int y)
{
	const int bits = bench->bus.colour_bits;
	const int moved = frame >= bench->moves_at ? bench->step : 0;
	const uint32_t white = psim_pins_data((unsigned int)bits);

	switch (bench->picture) {
	case CONSOLE:
		y += 12 * moved;
		return y % 12 < 8 && x < 40 + y / 12 * 97 % 200 && (bus_pixel(x, y, bits) & 8)
			       ? white
			       : 0;
	case CHART:
		return y == 100 + (int)(bus_pixel((x + moved) / 8, 0, bits) & 31) ? white & 0xff00
										  : 0;
	case SWIPE:
		return bus_pixel((x + moved) / 20, y / 30, bits);
	case PLAIN:
		return white & 0xff00ff;
	default:
		return bus_pixel(x, y, bits);
	}
}

static uint32_t send(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	struct bench *bench = bus->data;
	const int x = at.clock - bus->first_clock;
	const int y = at.line - bus->first_line;

	if (x >= 0 && x < bus->width && y >= 0 && y < bus->height && at.frame >= 0 &&
	    at.frame < FRAMES)
		bench->last_pixel = pixel_of(bench, at.frame, x, y);
	else if (!bench->holds_pixel)
		bench->last_pixel = 0;
	return (levels & ~PSIM_DATA) | bench->last_pixel;
}

static gboolean takes(const struct psim_panel *panel, enum wiring wiring)
{
	if (wiring == DE_ONLY)
		return (panel->modes & PSIM_BIT(PSIM_INPUT_DE)) || !(panel->pins & PSIM_SYNCS);
	return wiring == ALL_PINS || (panel->modes & PSIM_BIT(PSIM_INPUT_SYNC)) ||
	       panel->first_clock >= 0;
}

/* The porches are random, and then brought within the limits of the mode. */
static struct bus bus_of(const struct psim_panel *family, enum wiring wiring, GRand *rand)
{
	const gboolean enab_low = wiring == SYNCS_ONLY;
	const enum psim_input_mode modes[] = { family->usual_mode, PSIM_INPUT_DE, PSIM_INPUT_SYNC };
	g_autoptr(psim_panel) panel = family->modes
					      ? psim_panel_in_mode(family, modes[wiring], TRUE)
					      : psim_panel_ref(family);
	struct psim_timing timing = psim_timing_typical(panel, enab_low);
	const struct psim_axis *across = &timing.horizontal;
	const struct psim_axis *down = &timing.vertical;

	timing.horizontal.front +=
		whole(rand, 0, 1) ? whole(rand, 0, 20) : whole(rand, 0, panel->width);
	timing.vertical.front += whole(rand, 0, 6);
	assert_true(psim_timing_solve(panel, enab_low, &timing, NULL));

	const double period_ps = ceil(1e12 / timing.clock_hz);

	return (struct bus){ period_ps,
			     round(period_ps / 2),
			     psim_axis_total(across),
			     across->sync,
			     across->sync + across->back,
			     across->active,
			     psim_axis_total(down),
			     down->sync,
			     psim_panel_has_row(panel, PSIM_ROW_VSYNC_DELAY) && !enab_low,
			     down->sync + down->back,
			     down->active,
			     panel->colour_bits,
			     enab_low,
			     .inverted = ((panel->active_low ^ PSIM_SYNCS) & panel->pins &
					  PSIM_CONTROLS) |
					 (panel->latch_edge == PSIM_EDGE_RISING ? PSIM_CK : 0),
			     .frames = FRAMES,
			     .alter = send };
}

static void make_bench(struct bench *bench, GRand *rand)
{
	bench->bus = bus_of(bench->panel, bench->wiring, rand);
	bench->bus.data = bench;
	bench->picture = (enum picture)whole(rand, 0, PICTURES - 1);
	bench->holds_pixel = g_rand_boolean(rand);
	bench->step = whole(rand, 1, 9);
	bench->moves_at = whole(rand, 1, FRAMES - 1);
	bench->rate_hz = round(g_rand_double_range(rand, 3.1, 6) * 1e12 / bench->bus.period_ps);

	g_autoptr(GArray) edges = bus_edges(&bench->bus);

	bench->samples = bus_sample(edges, bench->rate_hz, g_rand_double(rand));
}

/* The pins that the mode needs, and any others, in any order. */
static void choose_probes(struct capture *capture, const struct bench *bench, GRand *rand)
{
	static const uint32_t needed[] = { PSIM_TIMING_PINS, PSIM_CK | PSIM_ENAB,
					   PSIM_CK | PSIM_SYNCS };
	g_autoptr(GString) options = g_string_new(NULL);
	uint32_t pins = needed[bench->wiring] | (whole(rand, 0, 1) ? PSIM_TIMING_PINS : 0);

	for (int more = whole(rand, 0, 4); more > 0; more--)
		pins |= PSIM_BIT(8 * whole(rand, 0, 2) + bench->bus.colour_bits -
				 whole(rand, 1, 3));
	for (int channel = 0; channel < CHANNELS; channel++) {
		const int place = whole(rand, 0, channel);

		capture->pins[channel] = capture->pins[place];
		capture->pins[place] = pins ? psim_pins_first(pins) : PSIM_PIN_NONE;
		pins &= pins - 1;
	}
	g_string_printf(
		options,
		"format=binary channels=%d samplerate=%.0f map=HSYNC=none,VSYNC=none,ENAB=none",
		CHANNELS, bench->rate_hz);
	for (int channel = 0; channel < CHANNELS; channel++) {
		if (capture->pins[channel] == PSIM_PIN_NONE)
			continue;

		g_autofree char *none =
			g_strdup_printf("%s=none", psim_pin_name(capture->pins[channel]));
		g_autofree char *link =
			g_strdup_printf("%s=%d", psim_pin_name(capture->pins[channel]), channel);

		if (!g_string_replace(options, none, link, 1))
			g_string_append_printf(options, ",%s", link);
	}
	capture->options = g_strdup(options->str);
}

/* It starts at any sample of the first frame, and is at least a few lines long. */
static const char *save(struct capture *capture, const struct bench *bench, GRand *rand)
{
	const GArray *samples = bench->samples;
	const int all = (int)EDGE_AT(samples, samples->len - 1).tick;
	const int line = all / FRAMES / bench->bus.frame_lines;

	capture->from = whole(rand, 0, all / FRAMES - 1);
	capture->to = whole(rand, 0, 2) ? whole(rand, all - all / 20, all)
					: whole(rand, (int)capture->from + 4 * line, all);

	g_autofree uint8_t *bytes = g_malloc((size_t)all);

	for (unsigned int i = 0; i + 1 < samples->len; i++) {
		const struct psim_edge *edge = &EDGE_AT(samples, i);
		unsigned int byte = 0;

		for (int channel = 0; channel < CHANNELS; channel++)
			if (capture->pins[channel] != PSIM_PIN_NONE)
				byte |= (edge->levels >> capture->pins[channel] & 1) << channel;
		memset(bytes + edge->tick, (int)byte, (size_t)(edge[1].tick - edge->tick));
	}
	return scratch_bytes("capture.bin", bytes + capture->from,
			     (size_t)(capture->to - capture->from));
}

static struct psim_result *check_piped(const struct bench *bench,
				       const struct psim_options *options)
{
	assert_int_equal(
		run_shell("rm -f pipe; mkfifo pipe; (cat capture.bin >pipe) >/dev/null 2>&1 &")
			.status,
		0);
	return psim_capture_check(scratch_path("pipe"), bench->panel, options, NULL);
}

static gboolean is_unknown_or(double count, int truth)
{
	return isnan(count) || count == truth;
}

static const char *fault_of(const struct bench *bench, const struct capture *capture,
			    const struct psim_result *result)
{
	const struct bus *bus = &bench->bus;
	const double frames = (double)(capture->to - capture->from) * 1e12 / bench->rate_hz /
			      bus->period_ps / bus->line_clocks / bus->frame_lines;
	const struct psim_mode *mode = result ? &result->mode : NULL;

	if (!result)
		return "it is refused";
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const char *id = g_array_index(result->findings, struct psim_finding, i).id;

		if (!g_str_equal(id, "undersampled") && !g_str_equal(id, "skew-sensitive"))
			return id;
	}
	if (psim_result_rows_with(result, PSIM_FAIL))
		return psim_row_types[__builtin_ctzll(psim_result_rows_with(result, PSIM_FAIL))].id;
	if (!is_unknown_or(mode->horizontal.total, bus->line_clocks) ||
	    !is_unknown_or(mode->vertical.total, bus->frame_lines))
		return "a count is wrong";
	if (frames > 2.05 && isnan(mode->horizontal.total + mode->vertical.total))
		return "a count is missing";
	return frames > 2.05 && result->rows &&
			       result->rows[PSIM_ROW_DISPLAY_LINES].verdict != PSIM_PASS &&
			       (result->bus.probed & PSIM_ENAB)
		       ? "display.lines is left open"
		       : NULL;
}

/* A row may differ only where the pipe says that it could not decide. */
static const char *difference_of(const struct psim_result *file, const struct psim_result *pipe)
{
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		const struct psim_row *row = &pipe->rows[id];

		if (row->reported && row->verdict != file->rows[id].verdict &&
		    !(row->verdict == PSIM_INCONCLUSIVE &&
		      strstr(row->reason, "cannot be read again")))
			return psim_row_types[id].id;
	}
	return NULL;
}

static unsigned int try_capture(const struct bench *bench, GRand *rand)
{
	struct capture capture = { .from = 0 };

	choose_probes(&capture, bench, rand);

	const char *path = save(&capture, bench, rand);
	g_autofree char *words = capture.options;
	g_autoptr(psim_options) options = options_of(words);
	g_autoptr(psim_result) measured = psim_capture_measure(path, options, NULL);

	/* Running syncs do not show that a panel is strapped to ignore them. */
	if (bench->wiring == DE_ONLY && bench->panel->modes && !strstr(words, "HSYNC=none"))
		assert_true(psim_options_set(options, "input-mode", "de", NULL));

	g_autoptr(psim_result) checked = psim_capture_check(path, bench->panel, options, NULL);
	g_autoptr(psim_result) piped = check_piped(bench, options);
	const char *faults[][2] = {
		{ "check", fault_of(bench, &capture, checked) },
		{ "measure", fault_of(bench, &capture, measured) },
		{ "a pipe", fault_of(bench, &capture, piped) },
		{ "a pipe against a file",
		  checked && piped ? difference_of(checked, piped) : NULL },
	};
	unsigned int count = 0;

	for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
		if (faults[i][1] && ++count)
			print_error(
				"seed %u, %s, wiring %d, picture %d, %dx%d, samples %d to %d, %s: %s: %s\n",
				bench->seed, bench->panel->name, bench->wiring, bench->picture,
				bench->bus.line_clocks, bench->bus.frame_lines, (int)capture.from,
				(int)capture.to, words, faults[i][0], faults[i][1]);
	return count;
}

TEST(no_way_to_capture_a_sound_bus_gives_a_fail_a_cause_or_a_wrong_count)
{
	g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) panels = psim_panel_catalog(problems);
	const uint32_t first = test_setting("PANELSIM_SEED", 0);
	unsigned int benches = 0;
	unsigned int faults = 0;

	for (uint32_t seed = first; seed < first + test_setting("PANELSIM_TRIALS", 1); seed++) {
		for (unsigned int i = 0; i < panels->len * WIRINGS; i++) {
			g_autoptr(GRand) rand =
				g_rand_new_with_seed_array((const uint32_t[]){ seed, i }, 2);
			struct bench bench = { seed, panels->pdata[i / WIRINGS],
					       .wiring = i % WIRINGS };

			if (!takes(bench.panel, bench.wiring))
				continue;
			make_bench(&bench, rand);
			for (int capture = 0; capture < CAPTURES_A_BENCH; capture++)
				faults += try_capture(&bench, rand);
			g_array_unref(bench.samples);
			benches++;
		}
	}
	assert_int_equal(faults, 0);
	assert_true(benches > 2 * panels->len);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			no_way_to_capture_a_sound_bus_gives_a_fail_a_cause_or_a_wrong_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
