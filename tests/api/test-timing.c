/* Judging a configuration, and mending it. */
#include "support/dialect.h"
#include "videomode/solve.h"
#include "support/findings.h"

#define LOW_SYNCS PSIM_ACTIVE_LOW, PSIM_ACTIVE_LOW, PSIM_ACTIVE_HIGH, PSIM_DRIVE_RISING

/* Active, front porch, sync, back porch. */
static const struct psim_timing vesa = {
	25.175e6, { 640, 16, 96, 48 }, { 480, 10, 2, 33 }, LOW_SYNCS
};
static const struct psim_timing logicvc = {
	25.2e6, { 640, 65, 30, 65 }, { 240, 251, 17, 17 }, LOW_SYNCS
};
static const struct psim_timing qvga = {
	6.25e6, { 320, 12, 30, 38 }, { 240, 4, 3, 15 }, LOW_SYNCS
};

/* The option that names a file with @text in it. It lasts until the next call. */
static const char *option_for(const char *text, const char *more)
{
	static char option[1024];

	g_snprintf(option, sizeof(option), "timing=%s%s", scratch_file("timing.txt", text), more);
	return option;
}

static const char *option_of(struct psim_timing timing, const struct psim_dialect *format,
			     const char *more)
{
	g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *text = psim_config_print(&timing, format, "mode", notes);

	return option_for(text, more);
}

static struct psim_result *work(struct psim_result *(*command)(const struct psim_panel *,
							       const struct psim_options *,
							       GError **),
				const char *panel, const char *options)
{
	g_autoptr(psim_panel) loaded = psim_panel_load(panel, NULL);
	g_autoptr(psim_options) given = options_of(options);
	struct psim_result *result = command(loaded, given, NULL);

	assert_non_null(result);
	return result;
}

static struct psim_result *judge(const char *panel, struct psim_timing timing)
{
	return work(psim_timing_check, panel, option_of(timing, dialect_called("devicetree"), ""));
}

static struct psim_result *mend(const char *panel, struct psim_timing timing, const char *more)
{
	return work(psim_timing_suggest, panel,
		    option_of(timing, dialect_called("devicetree"), more));
}

static void assert_says(const struct psim_result *result, const char *part)
{
	g_autoptr(GString) notes = g_string_new(NULL);

	for (unsigned int i = 0; i < result->notes->len; i++)
		g_string_append(notes, result->notes->pdata[i]);
	assert_contains(notes->str, part);
}

TEST(the_published_timings_get_their_results_in_every_format)
{
	for (size_t n = 0; psim_dialect_at(n); n++) {
		const struct psim_dialect *format = psim_dialect_at(n);
		g_autoptr(psim_result) half =
			work(psim_timing_check, HALF_VGA, option_of(logicvc, format, ""));
		g_autoptr(psim_result) suits =
			work(psim_timing_check, VGA, option_of(vesa, format, ""));
		g_autoptr(psim_result) low =
			work(psim_timing_check, "TCG057VG1", option_of(vesa, format, ""));

		assert_int_equal(half->verdict, PSIM_PASS);
		assert_int_equal(suits->verdict, PSIM_PASS);
		assert_int_equal(half->findings->len + suits->findings->len, 0);
		assert_verdict(suits, "vsync.delay", "not-applicable");
		assert_verdict(suits, "data.setup", "not-applicable");
		assert_says(suits, "Coincident sync edges would fail vsync.delay");
		assert_fails(low, "display.first-line");
		assert_says(low, "1 line down");
	}
}

TEST(a_clock_on_a_limit_passes_and_one_hertz_more_fails)
{
	struct psim_timing timing = qvga;

	timing.clock_hz = 7000000;

	g_autoptr(psim_result) on = judge(QVGA, timing);
	g_autoptr(psim_result) rounded = mend(QVGA, timing, " as=fb.modes");
	g_autoptr(psim_result) reread =
		work(psim_timing_check, QVGA, option_for(rounded->text, ""));

	timing.clock_hz++;

	g_autoptr(psim_result) over = judge(QVGA, timing);

	assert_int_equal(on->verdict, PSIM_PASS);
	assert_int_equal(reread->verdict, PSIM_PASS);
	assert_fails(over, "clock.frequency");
}

TEST(a_stated_edge_or_polarity_that_is_wrong_fails_and_is_mended)
{
	struct psim_timing edge = qvga;
	struct psim_timing sync = qvga;

	edge.drive = PSIM_DRIVE_FALLING;
	sync.hsync = PSIM_ACTIVE_HIGH;

	struct psim_result *by_edge = judge(QVGA, edge);
	struct psim_result *by_sync = judge(QVGA, sync);
	g_autoptr(psim_result) mended = mend(QVGA, sync, "");

	assert_fails(by_edge, "config.clock-edge");
	assert_findings(by_edge, "wrong-clock-edge", "pixelclk-active = <1>");
	assert_fails(by_sync, "config.polarity");
	assert_findings(by_sync, "inverted-hsync");
	assert_says(mended, "Changed hsync-active to active low.");
}

TEST(advice_uses_the_words_of_the_users_format)
{
	struct psim_timing timing = qvga;

	timing.horizontal.back = 68;
	assert_findings(work(psim_timing_check, QVGA,
			     option_of(timing, dialect_called("raspberry-pi"), "")),
			"porch-includes-sync", "Set hbp to 38.");
	assert_findings(work(psim_timing_check, QVGA,
			     option_of(timing, dialect_called("esp-idf"), " tie=ENAB=0")),
			"porch-includes-sync", "Take 30 off hsync_back_porch.");
}

TEST(a_capture_is_compared_with_its_configuration)
{
	g_autoptr(psim_panel) panel = psim_panel_load(QVGA, NULL);
	g_autoptr(psim_options) source = options_of("clock=6.25MHz pattern=bars");
	const char *path = scratch_path("wire.vcd");
	struct psim_timing other = qvga;

	psim_result_free(psim_capture_generate(path, panel, source, NULL));

	g_autoptr(psim_options) same =
		options_of(option_of(qvga, dialect_called("devicetree"), ""));
	struct psim_result *agreed = psim_capture_check(path, panel, same, NULL);

	assert_says(agreed, "the wire agrees with");
	assert_findings(agreed, "");
	other.clock_hz = 6.4e6;
	other.vertical.back = 14;

	g_autoptr(psim_options) differs =
		options_of(option_of(other, dialect_called("devicetree"), ""));
	g_autoptr(psim_options) no_clock =
		options_of(option_of(other, dialect_called("devicetree"), " map=CK=none"));

	assert_findings(psim_capture_check(path, panel, differs, NULL),
			"differs-from-config, differs-from-config",
			"6.25 MHz on the wire, but clock-frequency is 6.4 MHz: -2.3 %",
			"15 lines where vback-porch is 14");
	assert_findings(psim_capture_check(path, panel, no_clock, NULL),
			"differs-from-config, differs-from-config",
			"6.25 MHz by the time of a line");
}

TEST(each_format_reads_back_and_passes_on_each_panel)
{
	static const char *const panels[] = { VGA, QVGA, "STCG057QVL", "TCG057VG1", HALF_VGA };

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
		g_autoptr(psim_result) tree = work(psim_timing_suggest, panels[i], NULL);
		g_autoptr(psim_result) check =
			work(psim_timing_check, panels[i], option_for(tree->text, ""));
		const struct psim_timing *passed = &check->config->timing;

		assert_int_equal(check->verdict, PSIM_PASS);
		assert_int_equal(check->findings->len, 0);
		for (size_t format = 1; psim_dialect_names()[format]; format++) {
			g_autofree char *as =
				g_strconcat("as=", psim_dialect_names()[format], NULL);
			g_autoptr(psim_result) printed = work(psim_timing_suggest, panels[i], as);
			g_autoptr(psim_config) config =
				psim_config_parse(printed->text, "text", NULL);

			assert_ptr_equal(config->dialect, psim_dialect_at(format));
			assert_near(config->timing.clock_hz, passed->clock_hz, 500);
			assert_memory_equal(&config->timing.horizontal, &passed->horizontal,
					    sizeof(struct psim_axis));
			assert_memory_equal(&config->timing.vertical, &passed->vertical,
					    sizeof(struct psim_axis));
		}
	}
}

TEST(a_change_is_reported_and_what_passes_is_left_alone)
{
	struct psim_timing tall = logicvc;

	tall.vertical = (struct psim_axis){ 480, 11, 17, 17 };

	g_autoptr(psim_result) changed = mend("TCG057VG1", vesa, "");
	g_autoptr(psim_result) kept = mend(HALF_VGA, tall, "");
	g_autoptr(psim_result) fixed = mend(HALF_VGA, logicvc, " tie=ENAB=0");

	assert_says(changed, "Changed vback-porch from 33 to 32.");
	assert_contains(changed->text, "vback-porch = <32>");
	assert_says(kept, "Nothing changed");
	assert_says(kept, "The picture is 640x480, but the panel has 640x240");
	assert_says(fixed, "Changed hback-porch from 65 to 104.");
}

/* The QVGA panel's limits on a line at 6.25 MHz, from its datasheet. */
static gboolean is_legal(struct psim_axis axis)
{
	const int start = axis.sync + axis.back;
	const int total = start + 320 + axis.front;

	return axis.sync >= 5 && start >= 36 && start <= 88 && total >= 360 && total <= 450;
}

/* Each value that changes counts as 8 clocks more. */
static int distance(struct psim_axis a, struct psim_axis b)
{
	return ABS(a.sync - b.sync) + ABS(a.back - b.back) + ABS(a.front - b.front) +
	       8 * ((a.sync != b.sync) + (a.back != b.back) + (a.front != b.front));
}

static int least_distance(struct psim_axis from)
{
	struct psim_axis to = from;
	int least = G_MAXINT;

	for (to.sync = 0; to.sync <= 88; to.sync++)
		for (to.back = 0; to.back <= 88 - to.sync; to.back++)
			for (to.front = 0; to.front <= 130; to.front++)
				least = is_legal(to) ? MIN(least, distance(from, to)) : least;
	return least;
}

TEST(no_legal_line_is_nearer_than_the_one_found)
{
	g_autoptr(psim_panel) panel = psim_panel_load(QVGA, NULL);
	g_autoptr(GRand) random = g_rand_new_with_seed(5);

	for (int i = 0; i < 40; i++) {
		const int32_t most = i % 4 ? 70 : 2000;
		struct psim_timing timing = qvga;

		timing.horizontal.front = g_rand_int_range(random, 0, most);
		timing.horizontal.sync = g_rand_int_range(random, 1, most);
		timing.horizontal.back = g_rand_int_range(random, 0, most);

		const struct psim_axis from = timing.horizontal;

		assert_true(psim_timing_solve(panel, FALSE, &timing, NULL));
		assert_true(is_legal(timing.horizontal));
		assert_int_equal(distance(from, timing.horizontal), least_distance(from));
		assert_near(timing.clock_hz, 6.25e6, 0);
	}
}

TEST(a_panel_with_few_limits_changes_only_the_size)
{
	const char *panel = scratch_file(
		"loose.panel",
		"[panel]\nformat = 1\nname = loose\nwidth = 64 pixels\nheight = 48 pixels\ncolour-bits = 5\n"
		"[input]\nlatch-edge = falling\nhsync-active = low\nvsync-active = low\nenab-active = high\n"
		"[enab.width]\nmin = 64 clocks\nmax = 64 clocks\n");
	g_autoptr(psim_result) mended = mend(panel, qvga, "");

	assert_int_equal(mended->notes->len, 2);
	assert_says(mended, "Changed hactive from 320 to 64.Changed vactive from 240 to 48.");
}

#define WIDE_PANEL                                                                    \
	"[panel]\nformat = 1\nname = wide\nwidth = 800 pixels\nheight = 480 pixels\n" \
	"colour-bits = 8\n"                                                           \
	"[input]\nlatch-edge = rising\nhsync-active = none\nvsync-active = none\n"    \
	"enab-active = high\n"                                                        \
	"[clock.frequency]\nmin = 26 MHz\ntyp = 30 MHz\nmax = 46 MHz\n"               \
	"[data.setup]\nmin = 8 ns\n[data.hold]\nmin = 8 ns\n"                         \
	"[hsync.period]\nmin = 862 clocks\ntyp = 928 clocks\nmax = 1200 clocks\n"     \
	"[vsync.period]\nmin = 490 lines\ntyp = 500 lines\nmax = 650 lines\n"         \
	"[enab.width]\nmin = 800 clocks\nmax = 800 clocks\n"                          \
	"[display.lines]\nmin = 480 lines\nmax = 480 lines\n"

static const char *shell(int status, const char *command)
{
	const struct run run = run_shell("%s", command);

	if (run.status != status)
		fail_msg("%s: status %d\n%s%s", command, run.status, run.out, run.err);
	return run.out;
}

TEST(a_24_bit_panel_with_no_syncs_works_from_end_to_end)
{
	scratch_file("wide.panel", WIDE_PANEL);
	shell(0, "panelsim generate --panel ./wide.panel -o in.png");
	shell(0, "panelsim generate --panel ./wide.panel --image in.png -o wide.vcd");
	shell(0, "panelsim check wide.vcd --panel ./wide.panel --expect in.png");
	shell(0, "panelsim render wide.vcd --panel ./wide.panel -o out.png && cmp in.png out.png");
	shell(0, "PANELSIM_PANEL_PATH=. panelsim measure wide.vcd | grep 'Fits  *wide'");
	assert_contains(shell(0, "panelsim measure wide.vcd --as modeline | tee mode"),
			"30  800 928 928 928  480 500 500 500");
	shell(0, "panelsim check --timing mode --panel ./wide.panel");
	shell(0, "panelsim timing --panel ./wide.panel --as devicetree >wide.dts");
	shell(0, "panelsim check --timing wide.dts --panel ./wide.panel");
	shell(2, "panelsim generate --panel ./wide.panel -o bad.vcd --fault inverted-hsync");
	shell(2, "panelsim generate --panel ./wide.panel -o bad.vcd --enab low");
}

TEST(a_draft_from_triplets_holds_a_timing_to_them)
{
	scratch_file("small.dts",
		     "panel-timing { clock-frequency = <1800000 2000000 2400000>;\n"
		     "hactive = <96>; hfront-porch = <2 8 20>; hsync-len = <1 4 9>;\n"
		     "hback-porch = <6 10 14>; vactive = <64>; vfront-porch = <1 3 6>;\n"
		     "vsync-len = <1 2 3>; vback-porch = <2 4 7>; hsync-active = <1>;\n"
		     "vsync-active = <0>; de-active = <0>; pixelclk-active = <0>; };\n");
	shell(0, "panelsim panels --from small.dts >small.panel");
	shell(0, "panelsim check --timing small.dts --panel ./small.panel");
	assert_lacks(shell(0, "panelsim generate --panel ./small.panel -o small.sr &&"
			      "panelsim check small.sr --panel ./small.panel"),
		     "Findings");
	shell(0, "sed 's/<6 10 14>/<14>/; s/<1 3 6>/<1>/' small.dts >edge.dts &&"
		 "panelsim check --timing edge.dts --panel ./small.panel");

	const char *report =
		shell(1, "sed 's/<6 10 14>/<15>/; s/<1 3 6>/<7>/' small.dts >out.dts &&"
			 "panelsim check --timing out.dts --panel ./small.panel");

	assert_contains(report, "hsync.back-porch: ");
	assert_contains(report, "vsync.front-porch: ");
	assert_contains(shell(0, "panelsim timing --timing out.dts --panel ./small.panel"),
			"hback-porch = <14>");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_published_timings_get_their_results_in_every_format),
		cmocka_unit_test(a_clock_on_a_limit_passes_and_one_hertz_more_fails),
		cmocka_unit_test(a_stated_edge_or_polarity_that_is_wrong_fails_and_is_mended),
		cmocka_unit_test(advice_uses_the_words_of_the_users_format),
		cmocka_unit_test(a_capture_is_compared_with_its_configuration),
		cmocka_unit_test(each_format_reads_back_and_passes_on_each_panel),
		cmocka_unit_test(a_change_is_reported_and_what_passes_is_left_alone),
		cmocka_unit_test(no_legal_line_is_nearer_than_the_one_found),
		cmocka_unit_test(a_panel_with_few_limits_changes_only_the_size),
		cmocka_unit_test(a_24_bit_panel_with_no_syncs_works_from_end_to_end),
		cmocka_unit_test(a_draft_from_triplets_holds_a_timing_to_them),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
