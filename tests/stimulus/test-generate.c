/* The generator, held against the checker, which the hand-built bus proves by itself. */
#include "stimulus/pattern.h"
#include "support/findings.h"

static const char *const panels[] = { "TCG057VGL", "TCG057QVL", "STCG057QVL", "TCG057VG1",
				      "TCG062" };

static gboolean try_generate(const char *panel, const char *name, const char *options,
			     GError **error)
{
	g_autoptr(psim_panel) loaded = psim_panel_load(panel, NULL);
	g_autoptr(psim_options) given = options_of(options);
	g_autoptr(psim_result) result =
		psim_capture_generate(scratch_path(name), loaded, given, error);

	return result != NULL;
}

static const char *generate(const char *panel, const char *name, const char *options)
{
	g_autoptr(GError) error = NULL;

	try_generate(panel, name, options, &error);
	assert_no_error(error);
	return scratch_path(name);
}

static struct psim_result *round_trip(const char *panel, const char *name, const char *options)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_panel) loaded = psim_panel_load(panel, NULL);
	struct psim_result *result =
		psim_capture_check(generate(panel, name, options), loaded, NULL, &error);

	assert_no_error(error);
	return result;
}

static void assert_shows(const struct psim_result *result, const struct psim_image *image)
{
	assert_fails(result, "");
	assert_int_equal(result->verdict, PSIM_PASS);
	assert_int_equal(result->findings->len, 0);
	assert_memory_equal(result->check->views[PSIM_VIEW_DATA]->pixels, image->pixels,
			    sizeof(*image->pixels) * image->width * image->height);
}

static void assert_range(const struct psim_result *result, enum psim_row_id row, double min,
			 double max)
{
	assert_near(result->rows[row].min, min, 0.002);
	assert_near(result->rows[row].max, max, 0.002);
}

TEST(each_panel_passes_and_returns_the_picture_in_both_formats)
{
	g_autofree char *option = g_strconcat("image=", scratch_path("in.png"), NULL);

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
		g_autoptr(psim_image) image =
			psim_png_load(generate(panels[i], "in.png", NULL), NULL);
		g_autoptr(psim_result) sr = round_trip(panels[i], "out.sr", option);
		g_autoptr(psim_result) vcd = round_trip(panels[i], "out.vcd", option);

		assert_shows(sr, image);
		assert_shows(vcd, image);
	}
}

TEST(each_enab_mode_puts_the_picture_in_its_place)
{
	g_autoptr(psim_image) noise = psim_pattern_draw(PSIM_PATTERN_NOISE, 320, 240, 6);
	g_autoptr(psim_image) grid = psim_pattern_draw(PSIM_PATTERN_GRID, 640, 240, 6);
	g_autoptr(psim_result) low = round_trip(QVGA, "out.vcd", "enab=low pattern=noise");
	g_autoptr(psim_result) tied = round_trip(HALF_VGA, "out.vcd", "tie=ENAB=0 pattern=grid");
	g_autoptr(psim_result) every =
		round_trip(HALF_VGA, "out.vcd", "enab=every-line pattern=grid");

	assert_shows(low, noise);
	assert_verdict(low, "enab.width", "not-applicable");
	assert_shows(tied, grid);
	assert_verdict(tied, "enab.width", "not-applicable");
	assert_shows(every, grid);
	assert_verdict(every, "display.first-line", "not-applicable");
}

TEST(ties_turn_the_picture_and_frames_are_counted)
{
	g_autoptr(psim_result) result = round_trip(QVGA, "out.vcd", "tie=R/L=1,U/D=0 frames=2");

	/* The bring-up pattern's red corner is at the top left. */
	assert_memory_equal(PSIM_PIXEL(result->check->views[PSIM_VIEW_DATA], 300, 220).rgb,
			    "\xff\0\0", 3);
	assert_int_equal(result->rows[PSIM_ROW_VSYNC_PERIOD].count, 2);
}

TEST(each_fault_of_the_signal_fails_its_rows)
{
	static const char *const cases[][3] = {
		{ "fault=runt-clock", "clock.frequency, clock.duty, enab.width", "clock-glitch" },
		{ "fault=dropped-clock", "clock.duty, enab.width", "clock-glitch" },
		{ "fault=inverted-hsync hback-porch=30", "enab.start", "inverted-hsync" },
		{ "fault=inverted-vsync", "vsync.width", "inverted-vsync" },
		{ "fault=inverted-syncs", "vsync.width", "inverted-vsync, inverted-hsync" },
		{ "fault=inverted-enab", "enab.width, enab.start, enab.idle, display.columns",
		  "inverted-enab" },
		{ "fault=stuck-high=ENAB", "enab.width, enab.idle, display.lines",
		  "enab-stuck-high" },
		{ "fault=wrong-clock-edge", "data.hold, hsync.hold, vsync.hold, enab.hold",
		  "wrong-clock-edge" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		struct psim_result *result = round_trip(QVGA, "out.vcd", cases[i][0]);

		assert_fails(result, cases[i][1]);
		assert_findings(result, cases[i][2]);
	}
	assert_findings(round_trip(QVGA, "out.vcd", "fault=swapped-syncs"), "swapped-syncs");
}

TEST(each_fault_of_a_wire_fails_only_the_picture)
{
	static const char *const cases[][3] = {
		{ "fault=stuck-low=G3", "stuck-pin",
		  "low, though the picture needs otherwise: G3" },
		{ "fault=stuck-high=B", "stuck-pin",
		  "high, though the picture needs otherwise: B0-B5" },
		{ "fault=crossed=G1:G4", "swapped-pins", "G1 and G4" },
		{ "fault=crossed=R:B", "swapped-colours", "R0-R5 carry blue" },
		{ "fault=bridged=R5:G0", "bridged-pins", "R5 and G0" },
	};
	g_autofree char *option = g_strconcat("expect=", generate(QVGA, "in.png", NULL), NULL);
	g_autoptr(psim_panel) panel = psim_panel_load(QVGA, NULL);
	g_autoptr(psim_options) expect = options_of(option);

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		struct psim_result *result = psim_capture_check(
			generate(QVGA, "out.vcd", cases[i][0]), panel, expect, NULL);

		assert_fails(result, "picture.match");
		assert_findings(result, cases[i][1], cases[i][2]);
	}
}

TEST(in_the_bring_up_pattern_every_pin_toggles_and_no_two_agree)
{
	for (unsigned int bits = 5; bits <= 8; bits++) {
		g_autoptr(psim_image) image =
			psim_pattern_draw(PSIM_PATTERN_BRING_UP, 320, 240, bits);
		const uint32_t pins = psim_pins_data(bits) << (8 - bits);
		uint32_t high_alone = 0;
		uint32_t low_alone = 0;

		for (size_t i = 0; i < (size_t)320 * 240; i++) {
			const uint8_t *rgb = image->pixels[i].rgb;
			const uint32_t high =
				(uint32_t)(rgb[0] | rgb[1] << 8 | rgb[2] << 16) & pins;

			high_alone |= __builtin_popcount(high) == 1 ? high : 0;
			low_alone |= __builtin_popcount(high ^ pins) == 1 ? high ^ pins : 0;
		}
		assert_int_equal(high_alone, pins);
		assert_int_equal(low_alone, pins);
	}
}

TEST(each_timing_option_reaches_the_wire)
{
	g_autoptr(psim_result) result = round_trip(
		VGA, "out.vcd",
		"clock=25MHz hactive=40 hfront-porch=3 hsync-len=7 hback-porch=11 vactive=9 vfront-porch=2 vsync-len=4 vback-porch=6 vsync-delay=3 duty=45 delay=G3=5ns,HSYNC=-2ns");

	assert_range(result, PSIM_ROW_CLOCK_FREQUENCY, 25, 25);
	assert_range(result, PSIM_ROW_CLOCK_DUTY, 45, 45);
	assert_range(result, PSIM_ROW_HSYNC_PERIOD, 61, 61);
	assert_range(result, PSIM_ROW_HSYNC_WIDTH, 7, 7);
	assert_range(result, PSIM_ROW_ENAB_START, 18, 18);
	assert_range(result, PSIM_ROW_ENAB_WIDTH, 40, 40);
	assert_range(result, PSIM_ROW_VSYNC_PERIOD, 21, 21);
	assert_range(result, PSIM_ROW_VSYNC_WIDTH, 4, 4);
	assert_range(result, PSIM_ROW_DISPLAY_FIRST_LINE, 10, 10);
	assert_range(result, PSIM_ROW_DISPLAY_LINES, 9, 9);
	assert_range(result, PSIM_ROW_VSYNC_DELAY, 122, 122);
	/* CK is high for 18 ns. */
	assert_near(result->check->windows[PSIM_PIN_G0 + 3].setup_ns, 13, 0.002);
	assert_near(result->check->windows[PSIM_PIN_G0 + 2].setup_ns, 18, 0.002);
	assert_near(result->check->windows[PSIM_PIN_HSYNC].setup_ns, 20, 0.002);
}

TEST(jitter_is_bounded_and_a_seed_repeats_it)
{
	const char *options = "clock=6.25MHz vactive=8 pattern=noise jitter=5ns seed=7";
	g_autoptr(psim_result) result = round_trip(QVGA, "a.vcd", options);
	const char *first = file_contents(scratch_path("a.vcd"), NULL);
	const char *other = "clock=6.25MHz vactive=8 pattern=noise jitter=5ns seed=8";

	/* Both edges of the 80 ns move. */
	assert_near(result->rows[PSIM_ROW_DATA_SETUP].min, 70.5, 0.5);
	assert_int_equal(strcmp(first, file_contents(generate(QVGA, "b.vcd", options), NULL)), 0);
	assert_int_not_equal(strcmp(first, file_contents(generate(QVGA, "b.vcd", other), NULL)), 0);
}

TEST(other_tools_open_the_files)
{
	if (run_shell("command -v sigrok-cli && command -v vcd2fst").status != 0)
		skip();
	generate(QVGA, "out.sr", "vactive=8 samplerate=50MHz");
	generate(QVGA, "out.vcd", "vactive=8");

	const struct run sr = run_shell("sigrok-cli -i out.sr --show");
	const struct run vcd = run_shell("vcd2fst out.vcd out.fst && fst2vcd out.fst | head -30");

	assert_contains(sr.out, "Samplerate: 50000000");
	assert_contains(sr.out, "Channels: 24");
	assert_contains(sr.out, "HSYNC");
	assert_contains(vcd.out, "G [5:0]");
}

TEST(an_output_never_replaces_an_input)
{
	g_autofree char *image = g_strconcat("image=", generate(QVGA, "in.png", NULL), NULL);
	const char *text = "Modeline \"q\" 6.3 320 332 362 400 240 244 247 262\n";
	g_autofree char *timing = g_strconcat("timing=", scratch_file("mode.vcd", text), NULL);
	GError *error = NULL;

	assert_false(try_generate(QVGA, "in.png", image, &error));
	assert_contains(error->message, "in.png");
	g_clear_error(&error);
	assert_false(try_generate(QVGA, "mode.vcd", timing, NULL));
	assert_string_equal(file_contents(scratch_path("mode.vcd"), NULL), text);
}

TEST(a_bad_option_is_refused_with_its_remedy_and_leaves_no_file)
{
	static const char *const cases[][2] = {
		{ "fault=stuck-low", "it needs pins" },
		{ "fault=runt-clock=G3", "it takes no pin" },
		{ "fault=stuck-low=G6", "\"G6\" is none of this panel's" },
		{ "fault=crossed=G1:G1", "two different pins" },
		{ "delay=G3=1us", "at most one clock" },
		{ "jitter=40ns", "a fifth of a clock" },
		{ "vsync-delay=400", "less than a line" },
		{ "tie=G3=1", "tie only R/L" },
		{ "image=x.png pattern=bars", "not both" },
		{ "format=csv", ".sr, .vcd or .png" },
	};
	GError *error = NULL;

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		assert_false(try_generate(QVGA, "bad.vcd", cases[i][0], &error));
		assert_error(&error, PSIM_ERROR_USAGE, cases[i][1]);
	}
	assert_false(
		try_generate(QVGA, "bad.vcd", "hfront-porch=16000 vfront-porch=16000", &error));
	assert_error(&error, PSIM_ERROR_TIMING, "past the limit");
	assert_false(g_file_test(scratch_path("bad.vcd"), G_FILE_TEST_EXISTS));
}

TEST(faults_that_come_and_go_fail_their_rows)
{
	static const char *const cases[][3] = {
		{ "fault=stop=VSYNC", "vsync.period", "signal-stops" },
		{ "fault=stop=CK", "hsync.period", "signal-stops" },
		{ "fault=stop=bus", "", "signal-stops" },
		{ "fault=pause=HSYNC", "hsync.period", "signal-stops" },
		{ "fault=stuck-low=CK", "hsync.period", "dead-pin" },
		{ "fault=stuck-low=VSYNC", "vsync.width", "dead-pin" },
		{ "fault=spike=HSYNC", "", "signal-glitch" },
		{ "fault=chatter=ENAB", "", "signal-glitch" },
		{ "fault=mode-change", "hsync.period", "mode-change" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		struct psim_result *result = round_trip(QVGA, "out.vcd", cases[i][0]);

		assert_fails(result, cases[i][1]);
		assert_findings(result, cases[i][2]);
	}
	assert_findings(round_trip(QVGA, "out.sr", "fault=chatter=CK samplerate=1G"),
			"clock-glitch", "a whole cycle takes 159 ns");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_panel_passes_and_returns_the_picture_in_both_formats),
		cmocka_unit_test(each_enab_mode_puts_the_picture_in_its_place),
		cmocka_unit_test(ties_turn_the_picture_and_frames_are_counted),
		cmocka_unit_test(each_fault_of_the_signal_fails_its_rows),
		cmocka_unit_test(each_fault_of_a_wire_fails_only_the_picture),
		cmocka_unit_test(in_the_bring_up_pattern_every_pin_toggles_and_no_two_agree),
		cmocka_unit_test(each_timing_option_reaches_the_wire),
		cmocka_unit_test(jitter_is_bounded_and_a_seed_repeats_it),
		cmocka_unit_test(other_tools_open_the_files),
		cmocka_unit_test(an_output_never_replaces_an_input),
		cmocka_unit_test(a_bad_option_is_refused_with_its_remedy_and_leaves_no_file),
		cmocka_unit_test(faults_that_come_and_go_fail_their_rows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
