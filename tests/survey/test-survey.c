/* What is decided about a bus before it is judged, and what happens when that proves wrong. */
#include "support/findings.h"
#include "support/rig.h"

#define DE_PANEL "GFT043"
#define DE_PINS (PSIM_CK | PSIM_ENAB | PSIM_DATA)

/* Pixels from clock 20 of each line, and from line 6 of each frame. */
static struct bus de_bus(int line_clocks)
{
	return (struct bus){ 100000, 50000, line_clocks, 4,   20, 480,	      290,
			     2,	     0,	    6,		 272, 8,  .frames = 3 };
}

static struct psim_result *check_from(const struct bus *bus, int line, int clock)
{
	g_autoptr(GArray) edges = bus_edges(bus);
	g_autoptr(GArray) part = edges_between(edges, bus_time_ps(bus, line, clock),
					       EDGE_AT(edges, edges->len - 1).tick);

	return check_edges(DE_PANEL, part, 0, DE_PINS, NULL);
}

static void assert_frames_are_right(struct psim_result *result, const struct bus *bus)
{
	assert_fails(result, "");
	assert_verdict(result, "vsync.period", "pass");
	assert_verdict(result, "display.lines", "pass");
	assert_near(result->rows[PSIM_ROW_VSYNC_PERIOD].min, bus->frame_lines, 0);
	assert_near(result->rows[PSIM_ROW_VSYNC_PERIOD].max, bus->frame_lines, 0);
	assert_findings(result, "");
}

TEST(a_trigger_on_enab_starts_no_frame)
{
	const struct bus bus = de_bus(525);

	for (int clock = 20; clock < 500; clock += 159)
		assert_frames_are_right(check_from(&bus, 100, clock), &bus);
}

TEST(a_blanking_longer_than_the_pixels_is_still_one_line)
{
	const struct bus bus = de_bus(1000);
	struct psim_result *result = check_from(&bus, 0, 0);

	assert_near(result->rows[PSIM_ROW_HSYNC_PERIOD].max, 1000, 0);
	assert_near(result->rows[PSIM_ROW_DISPLAY_LINES].min, 272, 0);
	psim_result_free(result);
}

TEST(an_enab_that_dies_fails)
{
	struct bus bus = de_bus(525);

	bus.frames = 4;

	g_autoptr(GArray) edges = bus_edges(&bus);

	edges_freeze(edges, bus_time_ps(&bus, 2 * 290, 0), INT64_MAX, PSIM_ENAB);

	struct psim_result *result = check_edges(DE_PANEL, edges, 0, DE_PINS, NULL);

	assert_verdict(result, "vsync.period", "fail");
	assert_findings(result, "signal-stops", "ENAB stops");
}

TEST(pins_that_the_panel_lacks_are_measured_and_not_judged)
{
	const struct run run = run_shell(
		"panelsim generate -p ILI6485 --fault spike=HSYNC --frames 3 --samplerate 200M -o a.sr && "
		"panelsim check a.sr -p " DE_PANEL " --map HSYNC=HSYNC --json -");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "this panel has no such pin: HSYNC, VSYNC");
	assert_contains(run.out, "\"hsync_active\" : \"low\"");
	assert_lacks(run.out, "signal-glitch");
}

/* From a clock near the sample rate up to one whose high phase is just under a sample. */
TEST(pulses_of_ck_that_are_lost_fail_no_row)
{
	struct bus bus = bus_for(QVGA);

	bus.high_ps = 0.42 * bus.period_ps;
	bus.frames = 2;
	for (int step = 0; step < 7; step++) {
		const double samples = 0.98 + 0.21 * step;
		struct psim_result *result =
			check_sampled(QVGA, &bus, samples * 1e12 / bus.period_ps, EVERY_PIN, NULL);

		assert_fails(result, "");
		assert_verdict(result, "vsync.period", "pass");
		assert_findings(result, "undersampled", "aliased");
	}
}

#define RAW "--format binary --channels 8 --samplerate 41M"

/* As raw samples in bus.bin, with CK, HSYNC, VSYNC and ENAB on the lowest channels. */
static void save_raw(const struct bus *bus, uint32_t probed)
{
	g_autoptr(GArray) edges = bus_edges(bus);
	g_autoptr(GArray) samples = bus_sample(edges, 41e6, 0.3);
	const size_t size = (size_t)EDGE_AT(samples, samples->len - 1).tick;
	g_autofree uint8_t *bytes = g_malloc(size);

	for (const struct psim_edge *edge = &EDGE_AT(samples, 0); edge->tick < (int64_t)size;
	     edge++) {
		const uint32_t levels = edge->levels & probed;

		memset(bytes + edge->tick,
		       (int)((levels >> PSIM_PIN_CK & 0xf) | (levels & 0xf) << 4),
		       (size_t)(edge[1].tick - edge->tick));
	}
	scratch_bytes("bus.bin", bytes, size);
}

static uint32_t wake_enab(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			  uint32_t levels)
{
	return at.frame < 2 ? levels & ~PSIM_ENAB : levels;
}

/* ENAB wakes after the survey has taken the bus for one in SYNC mode. */
TEST(a_file_is_read_again_where_a_pipe_says_what_it_could_not_decide)
{
	const struct bus bus = { 100000, 50000, 531, 4,	  43, 480,	   292,
				 4,	 0,	12,  272, 8,  .frames = 4, .alter = wake_enab };
	const char *flags = "-p ILI6485 " RAW " --map CK=0,HSYNC=1,VSYNC=2,ENAB=3";

	save_raw(&bus, PSIM_TIMING_PINS);

	const struct run file = run_shell("panelsim check bus.bin %s", flags);
	const struct run pipe = run_shell("cat bus.bin | panelsim check - %s", flags);
	const struct run late = run_shell("cat bus.bin | panelsim check - %s --from 31ms", flags);

	assert_contains(file.out, "SYNC-DE mode");
	assert_lacks(file.out, "cannot be read again");
	assert_contains(pipe.out, "disagree on the input mode");
	assert_int_equal(pipe.status, 3);
	assert_contains(late.out, "SYNC-DE mode");
	assert_lacks(late.out, "cannot be read again");
}

/* A camera that scales its picture to two thirds leaves out every third line. */
static uint32_t scale_down(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			   uint32_t levels)
{
	return at.line % 3 ? levels : levels & ~(PSIM_ENAB | PSIM_DATA);
}

TEST(a_camera_with_a_short_and_uneven_enab_and_a_wide_vsync_is_found_and_counted)
{
	const struct bus bus = { 100000, 50000, 400, 4,	  30, 160,	   300,
				 80,	 0,	99,  180, 8,  .frames = 3, .alter = scale_down };

	save_raw(&bus, EVERY_PIN & ~PSIM_HSYNC);

	const struct run run = run_shell("panelsim measure bus.bin " RAW " | tr -s ' '");

	assert_contains(run.out, "Inferred CK=0, VSYNC=2, ENAB=3");
	assert_contains(run.out, "Clocks 400 160");
	assert_contains(run.out, "Lines 300 120");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_trigger_on_enab_starts_no_frame),
		cmocka_unit_test(a_blanking_longer_than_the_pixels_is_still_one_line),
		cmocka_unit_test(an_enab_that_dies_fails),
		cmocka_unit_test(pins_that_the_panel_lacks_are_measured_and_not_judged),
		cmocka_unit_test(pulses_of_ck_that_are_lost_fail_no_row),
		cmocka_unit_test(a_file_is_read_again_where_a_pipe_says_what_it_could_not_decide),
		cmocka_unit_test(
			a_camera_with_a_short_and_uneven_enab_and_a_wide_vsync_is_found_and_counted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
