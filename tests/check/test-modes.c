/* The panels with input modes or an open clock edge: each limit on both sides, and the choices. */
#include "support/bus.h"
#include "support/test.h"

#define NONE NAN
#define SYNCS_LATCHED "hsync.setup hsync.hold vsync.setup vsync.hold"
#define ENAB_LATCHED "data.setup data.hold enab.setup enab.hold"

/* From the datasheets. @ids are rows with spaces between. */
static const struct limit {
	const char *panel;
	const char *mode;
	const char *ids;
	double min;
	double max;
} limits[] = {
	{ "AT070TN92", "de", "clock.frequency", 26.4, 46.8 },
	{ "AT070TN92", "de", "clock.duty", 40, 60 },
	{ "AT070TN92", "de", ENAB_LATCHED, 8, NONE },
	{ "AT070TN92", "de", "hsync.period", 862, 1200 },
	{ "AT070TN92", "de", "vsync.period", 510, 650 },
	{ "AT070TN92", "de", "enab.width", 800, 800 },
	{ "AT070TN92", "de", "display.lines", 480, 480 },
	{ "AT070TN92", "sync", SYNCS_LATCHED, 8, NONE },
	{ "AT070TN92", "sync", "hsync.width", 1, 40 },
	{ "AT070TN92", "sync", "enab.start", 46, 46 },
	{ "AT070TN92", "sync", "hsync.front-porch", 16, 354 },
	{ "AT070TN92", "sync", "vsync.width", 1, 20 },
	{ "AT070TN92", "sync", "display.first-line", 23, 23 },
	{ "AT070TN92", "sync", "vsync.front-porch", 7, 147 },
	{ "KD50G21", "de", "clock.frequency", NONE, 50 },
	{ "KD50G21", "de", "clock.duty", 40, 60 },
	{ "KD50G21", "de", ENAB_LATCHED, 8, NONE },
	{ "KD50G21", "de", "hsync.period", 800 + 85, 800 + 512 },
	{ "KD50G21", "de", "vsync.period", 480 + 4, 480 + 255 },
	{ "KD50G21", "sync", SYNCS_LATCHED, 8, NONE },
	{ "KD50G21", "sync", "hsync.period", 889, 1143 },
	{ "KD50G21", "sync", "hsync.width", 1, 255 },
	{ "KD50G21", "sync", "enab.start", 88, 88 },
	{ "KD50G21", "sync", "hsync.front-porch", 1, 255 },
	{ "KD50G21", "sync", "vsync.period", 513, 767 },
	{ "KD50G21", "sync", "vsync.width", 3, 255 },
	{ "KD50G21", "sync", "display.first-line", 32, 32 },
	{ "KD50G21", "sync", "vsync.front-porch", 1, 255 },
	{ "ST7262", "sync-de", "clock.frequency", 23, 27 },
	{ "ST7262", "sync-de", "clock.duty", 40, 60 },
	{ "ST7262", "sync-de", SYNCS_LATCHED " " ENAB_LATCHED, 12, NONE },
	{ "ST7262", "sync-de", "hsync.period", 808, 896 },
	{ "ST7262", "sync-de", "hsync.width vsync.width", 2, 8 },
	{ "ST7262", "sync-de", "enab.start hsync.front-porch", 4, 48 },
	{ "ST7262", "sync-de", "vsync.period", 488, 504 },
	{ "ST7262", "sync-de", "display.first-line vsync.front-porch", 4, 12 },
	{ "JC8048B070N", "de", "clock.frequency", 29, 38 },
	{ "JC8048B070N", "de", "clock.duty", 40, 60 },
	{ "JC8048B070N", "de", ENAB_LATCHED, 8, NONE },
	{ "JC8048B070N", "de", "hsync.period", 1026, 1086 },
	{ "JC8048B070N", "de", "vsync.period", 515, 535 },
	{ "JC8048B070N", "sync", SYNCS_LATCHED, 8, NONE },
	{ "JC8048B070N", "sync", "enab.start", 46, 46 },
	{ "JC8048B070N", "sync", "hsync.front-porch", 180, 240 },
	{ "JC8048B070N", "sync", "display.first-line", 23, 23 },
	{ "JC8048B070N", "sync", "vsync.front-porch", 12, 32 },
	{ "EK9716", "de", "clock.frequency", 20, 50 },
	{ "EK9716", "de", "hsync.period", 908, 1088 },
	{ "EK9716", "de", "vsync.period", 517, 712 },
	{ "EK9716", "sync", "hsync.width", 1, 87 },
	{ "EK9716", "sync", "enab.start", 88, 88 },
	{ "EK9716", "sync", "hsync.front-porch", 20, 200 },
	{ "EK9716", "sync", "vsync.width", 1, 3 },
	{ "EK9716", "sync", "display.first-line", 32, 32 },
	{ "EK9716", "sync", "vsync.front-porch", 5, 200 },
	{ "ILI6485", "sync-de", "clock.frequency", 8, 12 },
	{ "ILI6485", "sync-de", "hsync.period", 485, NONE },
	{ "ILI6485", "sync-de", "vsync.period", 276, NONE },
	{ "ILI6485", "sync-de", "hsync.width vsync.width", 2, NONE },
	{ "ILI6485", "sync-de", "enab.start", 30, 64 },
	{ "ILI6485", "sync-de", "hsync.front-porch display.first-line vsync.front-porch", 2, 64 },
	{ "ILI6485", "sync", "hsync.period", 531, 531 },
	{ "ILI6485", "sync", "vsync.period", 292, 292 },
	{ "ILI6485", "sync", "hsync.width vsync.width", 4, 4 },
	{ "ILI6485", "sync", "enab.start", 43, 43 },
	{ "ILI6485", "sync", "display.first-line", 12, 12 },
	{ "ILI6485", "sync", "hsync.front-porch vsync.front-porch", 8, 8 },
	{ "GFT043HA480272Y", NULL, "clock.frequency", 7, 12 },
	{ "GFT043HA480272Y", NULL, "clock.duty", 40, 60 },
	{ "GFT043HA480272Y", NULL, ENAB_LATCHED, 10, NONE },
	{ "GFT043HA480272Y", NULL, "hsync.period", 520, 800 },
	{ "GFT043HA480272Y", NULL, "vsync.period", 277, 400 },
	{ "ST7701S", NULL, "clock.frequency", NONE, 30.303 },
	{ "ST7701S", NULL, "clock.high clock.low", 15, NONE },
	{ "ST7701S", NULL, "hsync.setup vsync.setup " ENAB_LATCHED, 5, NONE },
	{ "ST7701S", NULL, "hsync.width hsync.back-porch", 1, 255 },
	{ "ST7701S", NULL, "hsync.front-porch", 1, NONE },
	{ "ST7701S", NULL, "vsync.width vsync.back-porch", 1, 254 },
	{ "ST7701S", NULL, "vsync.front-porch", 2, NONE },
};

/* A small raster, in which one figure is then set. The others may fail. */
struct shape {
	int sync;
	int back;
	int active;
	int front;
};

static void set_count(struct shape *across, struct shape *down, const char *id, int value)
{
	const gboolean vertical = g_str_has_prefix(id, "vsync") || g_str_has_prefix(id, "display");
	struct shape *axis = vertical ? down : across;

	if (g_str_has_suffix(id, "sync.width"))
		axis->sync = value;
	else if (g_str_has_suffix(id, "back-porch"))
		axis->back = value;
	else if (g_str_has_suffix(id, "front-porch"))
		axis->front = value;
	else if (g_str_has_suffix(id, "period"))
		axis->active = value - axis->sync - axis->back - axis->front;
	else if (g_str_has_suffix(id, "start") || g_str_has_suffix(id, "first-line"))
		axis->back = value - axis->sync;
	else
		axis->active = value;
}

static void set_time(struct bus *bus, const char *id, double value)
{
	g_autofree char *name = g_strndup(id, strcspn(id, "."));
	const enum psim_pin pin = g_str_equal(name, "data") ? PSIM_PIN_R0 : psim_pin_find(name);

	if (g_str_equal(id, "clock.frequency"))
		bus->period_ps = 1e6 / value;
	if (g_str_equal(id, "clock.frequency"))
		bus->high_ps = round(bus->period_ps / 2);
	else if (g_str_equal(id, "clock.duty"))
		bus->high_ps = round(bus->period_ps * value / 100);
	else if (g_str_has_prefix(id, "clock"))
		bus->high_ps = round(id[6] == 'h' ? 1e3 * value : bus->period_ps - 1e3 * value);
	else if (g_str_has_suffix(id, "setup"))
		bus->delays_ps[pin] = round(bus->high_ps - 1e3 * value);
	else
		bus->delays_ps[pin] = round(bus->high_ps + 1e3 * value - bus->period_ps);
}

static gboolean is_time(const char *id)
{
	return g_str_has_prefix(id, "clock") || strstr(id, ".setup") || strstr(id, ".hold");
}

static void try_value(const struct limit *limit, const char *id, double value, const char *verdict)
{
	struct shape across = { 1, 3, 16, 3 };
	struct shape down = { 1, 1, 8, 1 };
	struct bus bus = { .period_ps = 40000, .high_ps = 20000, .colour_bits = 8, .frames = 3 };

	if (is_time(id))
		set_time(&bus, id, value);
	else
		set_count(&across, &down, id, (int)value);
	/* A pulse of no width is a dead pin, which has tests of its own. */
	if (!across.sync || !down.sync)
		return;
	bus.line_clocks = across.sync + across.back + across.active + across.front;
	bus.hsync_clocks = across.sync;
	bus.first_clock = across.sync + across.back;
	bus.width = across.active;
	bus.frame_lines = down.sync + down.back + down.active + down.front;
	bus.vsync_lines = down.sync;
	bus.first_line = down.sync + down.back;
	bus.height = down.active;

	g_autofree char *options = g_strconcat(
		"latch-edge=falling", limit->mode ? " input-mode=" : NULL, limit->mode, NULL);
	g_autoptr(psim_result) result = check_bus(limit->panel, &bus, options);
	const char *found = psim_verdict_name(psim_result_row_verdict(result, id));

	if (strcmp(found, verdict) != 0)
		fail_msg("%s %s at %g is %s, not %s", limit->panel, id, value, found, verdict);
}

TEST(each_limit_passes_and_one_step_past_it_fails)
{
	for (const struct limit *limit = limits; limit < limits + G_N_ELEMENTS(limits); limit++) {
		g_auto(GStrv) ids = g_strsplit(limit->ids, " ", -1);

		for (char **id = ids; *id; id++) {
			const double step = is_time(*id) ? 0.01 : 1;
			/* A period is whole picoseconds, so a frequency cannot be met exactly. */
			const double inside = g_str_equal(*id, "clock.frequency") ? step : 0;

			for (int side = -1; side <= 1; side += 2) {
				const double bound = side < 0 ? limit->min : limit->max;

				if (isnan(bound))
					continue;
				try_value(limit, *id, bound - side * inside, "pass");
				try_value(limit, *id, bound + side * step, "fail");
			}
		}
	}
}

TEST(a_generated_capture_passes_on_each_new_panel)
{
	static const char *const panels[] = { "AT070TN92",	 "KD50G21", "ST7262",
					      "JC8048B070N",	 "EK9716",  "ILI6485",
					      "GFT043HA480272Y", "ST7701S" };

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++)
		assert_int_equal(
			run_shell(
				"p=%s; panelsim generate -p $p -o sent.png && panelsim generate -p $p -o - | panelsim check - -p $p --expect sent.png",
				panels[i])
				.status,
			0);
}

static struct bus ili6485(void)
{
	return (struct bus){ 111000, 55500, 531, 4, 43, 480, 292, 4, 0, 12, 272, 8, .frames = 2 };
}

static gboolean says(const GPtrArray *lines, const char *part)
{
	for (unsigned int i = 0; i < lines->len; i++)
		if (strstr(lines->pdata[i], part))
			return TRUE;
	return FALSE;
}

static uint32_t hold_syncs(const struct bus *bus G_GNUC_UNUSED,
			   struct bus_position at G_GNUC_UNUSED, uint32_t levels)
{
	return levels | PSIM_SYNCS;
}

static uint32_t late_enab(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			  uint32_t levels)
{
	return at.frame < 2 ? levels & ~PSIM_ENAB : levels;
}

TEST(the_mode_is_found_from_the_pins_that_move)
{
	struct bus bus = ili6485();

	bus.line_clocks++;

	g_autoptr(psim_result) all = check_bus("ILI6485", &bus, NULL);

	bus.alter = hold_syncs;

	g_autoptr(psim_result) de = check_bus("ILI6485", &bus, NULL);

	bus.alter = NULL;
	bus.enab_low = TRUE;

	g_autoptr(psim_result) sync = check_bus("ILI6485", &bus, NULL);
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(psim_result) unseen =
		check_edges("ILI6485", edges, 0, EVERY_PIN & ~PSIM_ENAB, NULL);
	g_autoptr(psim_result) tied =
		check_edges("ILI6485", edges, 0, EVERY_PIN & ~PSIM_ENAB, "tie=ENAB=0");

	assert_int_equal(all->verdict, PSIM_PASS);
	assert_true(says(all->assumptions, "SYNC-DE mode"));
	assert_int_equal(de->verdict, PSIM_PASS);
	assert_int_equal(de->findings->len, 0);
	assert_true(says(de->assumptions, "DE mode, since the syncs are static"));
	/* Only SYNC mode needs the typical line. */
	assert_fails(sync, "hsync.period");
	assert_fails(tied, "hsync.period");
	assert_int_equal(unseen->verdict, PSIM_INCONCLUSIVE);
}

TEST(a_static_enab_means_sync_mode_unless_it_starts_later)
{
	struct bus bus = ili6485();
	g_autoptr(psim_result) with_enab = check_bus("ILI6485", &bus, NULL);

	bus.alter = late_enab;

	g_autoptr(psim_result) still = check_bus("ILI6485", &bus, NULL);
	g_autoptr(psim_result) strapped = check_bus("ILI6485", &bus, "input-mode=de");

	bus.frames = 3;

	g_autoptr(psim_result) woken = check_bus("ILI6485", &bus, NULL);

	assert_int_equal(still->verdict, PSIM_PASS);
	assert_int_equal(still->findings->len, 0);
	assert_int_equal(psim_image_crc32(still->check->views[PSIM_VIEW_DATA]),
			 psim_image_crc32(with_enab->check->views[PSIM_VIEW_DATA]));
	assert_int_not_equal(strapped->verdict, PSIM_PASS);
	/* The capture is read again, and the frames before ENAB's first pulse are start-up. */
	assert_int_equal(woken->verdict, PSIM_PASS);
	assert_true(says(woken->assumptions, "SYNC-DE mode"));
}

TEST(an_open_edge_is_the_one_that_the_source_drives_for)
{
	struct bus bus = { 40000, 20000, 816, 4, 8, 800, 496, 4, 0, 8, 480, 8, .frames = 1 };
	g_autoptr(psim_result) falling = check_bus("ST7262", &bus, NULL);

	bus.inverted = PSIM_CK;

	g_autoptr(psim_result) rising = check_bus("ST7262", &bus, NULL);
	g_autoptr(psim_result) stated = check_bus("ST7262", &bus, "latch-edge=falling");

	assert_int_equal(falling->verdict, PSIM_PASS);
	assert_true(says(falling->assumptions, "falling edge, which is the one that the source"));
	assert_int_equal(rising->verdict, PSIM_PASS);
	assert_true(says(rising->assumptions, "rising edge, which is the one that the source"));
	assert_int_equal(stated->verdict, PSIM_FAIL);
}

/* A clock of 5 MHz at 2 GS/s, whose edges are straight lines of these lengths. */
static const char *slew_verdicts(const char *panel, double rise_ns, double fall_ns)
{
	g_autoptr(GString) csv = g_string_new("Time (s),CK\n");

	for (int i = 0; i < 4000; i++) {
		const double ns = i % 400 / 2.0;

		g_string_append_printf(
			csv, "%.10f,%.3f\n", i * 0.5e-9,
			3.3 * (fmin(ns / rise_ns, 1) - CLAMP((ns - 100) / fall_ns, 0, 1)));
	}
	scratch_file("slew.csv", csv->str);
	return run_shell(
		       "panelsim check slew.csv -p %s | grep -E '^clock.(rise|fall) ' | grep -oE 'pass|FAIL|inconclusive' | xargs",
		       panel)
		.out;
}

/* 10 to 90 % is 0.8 of a straight edge, and 30 to 70 % is 0.4 of it. */
TEST(an_edge_passes_by_its_whole_and_fails_by_its_middle)
{
	assert_string_equal(slew_verdicts("GFT043", 10, 26), "pass FAIL\n");
	assert_string_equal(slew_verdicts("GFT043", 26, 10), "FAIL pass\n");
	assert_string_equal(slew_verdicts("GFT043", 15, 15), "inconclusive inconclusive\n");
	assert_string_equal(slew_verdicts("ST7701S", 17, 17), "pass pass\n");
	assert_string_equal(slew_verdicts("ST7701S", 41, 2), "FAIL pass\n");
	assert_string_equal(slew_verdicts("ST7701S", 2, 41), "pass FAIL\n");
}

TEST(a_configuration_is_held_to_its_mode)
{
	scratch_file("wide.txt",
		     "Modeline \"x\" 33.3 800 1000 1048 1088 480 493 496 525 -hsync -vsync\n");
	assert_int_equal(run_shell("panelsim check --timing wide.txt -p AT070").status, 0);
	assert_contains(run_shell("panelsim timing --timing wide.txt -p AT070").err,
			"Nothing changed");
	assert_int_equal(
		run_shell("panelsim check --timing wide.txt -p AT070 --input-mode sync").status, 1);
	assert_int_equal(
		run_shell(
			"panelsim timing --timing wide.txt -p AT070 --input-mode sync >new.txt && "
			"panelsim check --timing new.txt -p AT070 --input-mode sync")
			.status,
		0);
	assert_contains(run_shell("panelsim timing -p AT070 --input-mode sync-de").err,
			"no such mode");
}

TEST(old_prefixes_hold_and_the_list_narrows)
{
	assert_contains(run_shell("panelsim panels ST").out, "STCG057QVLAB-G00");
	assert_contains(run_shell("panelsim panels ST7").err, "could be");
	assert_string_equal(
		run_shell("panelsim panels --size 480x272 | awk 'NR > 1 { print $1, $4 }'").out,
		"GFT043HA480272Y 5/10\nILI6485 3/10\n");
	assert_int_equal(run_shell("panelsim panels --size 480").status, 2);
}

TEST(a_broken_pin_is_not_taken_for_a_mode)
{
	static const char *const cases[][3] = {
		{ "AT070", "--fault stuck-high=ENAB", "enab-stuck-high" },
		{ "ILI6485", "--fault stuck-high=HSYNC --frames 2", "dead-pin: HSYNC" },
		{ "GFT043", "--fault stuck-low=ENAB --frames 3", "dead-pin: ENAB" },
		{ "ILI6485", "--enab low", "PASS" },
		{ "ILI6485", "--enab low --hback-porch 45 --hfront-porch 2", "too far right" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_contains(
			run_shell("panelsim generate -p %s -o - %s | panelsim check - -p %s",
				  cases[i][0], cases[i][1], cases[i][0])
				.out,
			cases[i][2]);
}

TEST(a_pin_that_the_mode_leaves_out_is_saved_but_not_called_still)
{
	const struct run run = run_shell(
		"panelsim generate -p ILI -o fast.sr --clock 13MHz --samplerate 60M && "
		"panelsim check fast.sr -p ILI --input-mode de --map HSYNC=HSYNC --html r.html --save part.sr");

	assert_int_equal(run.status, 1);
	assert_lacks(file_contents(scratch_path("r.html"), NULL), "never moves");
	assert_contains(run_shell("panelsim info part.sr").out, "HSYNC");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_limit_passes_and_one_step_past_it_fails),
		cmocka_unit_test(a_generated_capture_passes_on_each_new_panel),
		cmocka_unit_test(the_mode_is_found_from_the_pins_that_move),
		cmocka_unit_test(a_static_enab_means_sync_mode_unless_it_starts_later),
		cmocka_unit_test(an_open_edge_is_the_one_that_the_source_drives_for),
		cmocka_unit_test(an_edge_passes_by_its_whole_and_fails_by_its_middle),
		cmocka_unit_test(a_configuration_is_held_to_its_mode),
		cmocka_unit_test(old_prefixes_hold_and_the_list_narrows),
		cmocka_unit_test(a_broken_pin_is_not_taken_for_a_mode),
		cmocka_unit_test(a_pin_that_the_mode_leaves_out_is_saved_but_not_called_still),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
