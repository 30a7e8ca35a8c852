/* --driver, --until-fail and --save. No real analyzer takes part. */
#include "support/beaglelogic.h"

/* At 100 MS/s: a clock of 10 MHz, 50 clocks a line and 40 lines a frame, so 200 us a frame. */
#define FRAME_SAMPLES UINT64_C(20000)
#define FAULT_FRAME 300
#define WIRED "--samplerate 100M -p small.panel --map CK=@0,HSYNC=@1,VSYNC=@2,ENAB=@3,R5=@9"

static int prepare(void **state G_GNUC_UNUSED)
{
	scratch_file(
		"small.panel",
		"[panel]\nformat=1\nname=small\nwidth=32 pixels\nheight=24 pixels\ncolour-bits=6\n"
		"[input]\nlatch-edge=falling\nhsync-active=low\nvsync-active=low\nenab-active=high\n"
		"[clock.frequency]\nmax=11 MHz\n[data.setup]\nmin=12 ns\n"
		"[hsync.period]\nmin=45 clocks\nmax=55 clocks\n[hsync.width]\nmin=4 clocks\n"
		"[vsync.period]\nmin=38 lines\nmax=42 lines\n");
	return 0;
}

static uint16_t sound(uint64_t index)
{
	const uint64_t clock = index / 10 % 50;
	const uint64_t line = index / 500 % 40;
	const gboolean shown = clock >= 10 && clock < 42 && line >= 8 && line < 32;

	return (uint16_t)((index % 10 < 5) | (clock >= 5) << 1 | (line >= 3) << 2 | shown << 3 |
			  (shown && clock % 4 < 2) << 9);
}

/* One HSYNC pulse, of line 20, is 2 clocks wide and not 5. */
static uint16_t narrow_once(uint64_t index)
{
	const uint64_t line_start = FAULT_FRAME * FRAME_SAMPLES + 10000;

	return (uint16_t)(sound(index) | (index >= line_start + 20 && index < line_start + 50)
						 << 1);
}

static uint16_t dying(uint64_t index)
{
	return index < FAULT_FRAME * FRAME_SAMPLES + 10000 ? sound(index) : 0;
}

/* The clock goes to 12.5 MHz. */
static uint16_t hurrying(uint64_t index)
{
	const uint64_t start = FAULT_FRAME * FRAME_SAMPLES;

	return sound(index < start ? index : (index - start) * 10 / 8);
}

static struct run run_on(uint16_t (*sample_at)(uint64_t), uint64_t sample_count,
			 const char *command, const char *flags)
{
	struct beagle beagle = { .sample_at = sample_at, .sample_count = sample_count };

	beagle_start(&beagle);

	const struct run run =
		run_shell("timeout 60 %s --driver %s %s", command, beagle.spec, flags);

	beagle_stop(&beagle);
	return run;
}

TEST(a_timed_capture_is_judged_and_saved_as_it_came)
{
	const struct run run =
		run_on(sound, UINT64_MAX, "panelsim check", WIRED " --time 1ms --save live.sr");
	size_t size;

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "live.sr holds the samples from 0 ns to 1 ms");
	assert_int_equal(run_shell("panelsim check live.sr " WIRED).status, 0);
	run_shell("sigrok-cli -i live.sr -O binary | tail -c 200000 >live.bin");

	const uint8_t *bytes = (const uint8_t *)file_contents(scratch_path("live.bin"), &size);

	assert_int_equal(size, 200000);
	for (size_t i = 0; i < size / 2; i++)
		assert_int_equal(bytes[2 * i] | bytes[2 * i + 1] << 8, sound(i));
}

TEST(measure_finds_the_pins_among_eight_live_channels)
{
	const struct run run = run_on(sound, UINT64_MAX, "panelsim measure",
				      "--samplerate 100M --time 2ms --channels 8");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "10 MHz");
	assert_contains(run.out, "P8_45");
}

TEST(a_device_that_stops_short_is_an_error)
{
	const struct run timed = run_on(sound, 5 * FRAME_SAMPLES, "panelsim check",
					WIRED " --time 2ms --save short.sr");
	const struct run endless =
		run_on(sound, 5 * FRAME_SAMPLES, "panelsim check", WIRED " --until-fail");

	assert_int_equal(timed.status, 2);
	assert_contains(timed.err, "stopped short after 1 ms of 2 ms");
	assert_false(g_file_test(scratch_path("short.sr"), G_FILE_TEST_EXISTS));
	assert_int_equal(endless.status, 2);
}

TEST(until_fail_keeps_the_frames_around_one_glitch)
{
	const struct run run = run_on(narrow_once, UINT64_MAX, "panelsim check",
				      WIRED " --until-fail --save caught.sr");
	const struct run again = run_shell("panelsim check caught.sr " WIRED " | grep hsync.width");

	assert_int_equal(run.status, 1);
	assert_contains(run.err, "Frames: ");
	/* The glitch is at 60.1 ms, and a window is some seven frames of 0.2 ms. */
	assert_true(g_regex_match_simple(
		"caught.sr holds the samples from 5[89][.0-9]* ms to 6[01]", run.out, 0, 0));
	assert_contains(again.out, "2..5");
}

TEST(until_fail_ends_when_the_bus_dies_or_its_clock_is_too_fast)
{
	const struct run dead = run_on(dying, UINT64_MAX, "panelsim check", WIRED " --until-fail");
	const struct run fast =
		run_on(hurrying, 3000 * FRAME_SAMPLES, "panelsim check", WIRED " --until-fail");

	assert_contains(dead.out, "signal-stops");
	assert_true(dead.status == 1 || dead.status == 3);
	assert_int_equal(fast.status, 1);
}

TEST(an_interrupt_ends_the_wait_with_a_report)
{
	const struct run run = run_on(
		sound, UINT64_MAX, "timeout --foreground --preserve-status -s INT 3 panelsim check",
		WIRED " --until-fail --save last.sr");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "PASS");
	assert_int_equal(run_shell("panelsim check last.sr " WIRED).status, 0);
}

TEST(the_demo_driver_is_described)
{
	const struct run run =
		run_shell("panelsim info --driver demo --samplerate 1M --time 20ms --channels 4");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "1 MS/s, 20 ms");
	assert_contains(run.out, "D3");
	assert_lacks(run.out, "D4");
}

TEST(what_cannot_work_is_refused_before_any_wait)
{
	static const char *const cases[][2] = {
		{ "info --driver none --time 1ms", "no such driver" },
		{ "info --driver demo:port=1 --time 1ms", "logic_channels" },
		{ "info --driver demo --time 1ms --samplerate 5G", "refuses 5 GS/s" },
		{ "info --driver demo --time 1ms --channels 9", "only 8 logic channels" },
		{ "info --driver demo", "--time" },
		{ "info x.sr --driver demo --time 1ms", "not both" },
		{ "info", "give a capture" },
		{ "check --driver demo --until-fail", "give --panel" },
		{ "check x.sr -p small.panel --until-fail", "--driver" },
		{ "check --driver demo -p small.panel --until-fail --save small.panel",
		  "small.panel" },
		{ "info --driver demo --time 1000s --save no/such.sr", "no/such.sr" },
		{ "info --driver demo --time 1000s --save -", "cannot be piped" },
	};
	struct beagle gone = { .sample_at = sound };

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		const struct run run = run_shell("panelsim %s", cases[i][0]);

		assert_int_equal(run.status, 2);
		assert_contains(run.err, cases[i][1]);
	}
	beagle_start(&gone);
	beagle_stop(&gone);
	assert_contains(run_shell("panelsim info --driver %s --time 1ms", gone.spec).err,
			"no such device");
	assert_contains(run_on(sound, 0, "panelsim info", "--samplerate 200M --time 1ms").err,
			"refuses 200 MS/s");
}

TEST(save_cuts_the_worst_violation_out_of_a_file)
{
	assert_int_equal(run_on(narrow_once, UINT64_MAX, "panelsim info",
				"--samplerate 100M --time 70ms --save long.sr")
				 .status,
			 0);

	const struct run run = run_shell("panelsim check long.sr " WIRED " --save worst.sr");

	assert_int_equal(run.status, 1);
	assert_contains(run.out, "hsync.width, which is 300 us into it");
	assert_contains(run_shell("panelsim info worst.sr").out, "100 MS/s, 600 us");
	assert_contains(run_shell("panelsim check worst.sr -p small.panel | grep hsync.width").out,
			"2..5");
	assert_contains(run_shell("panelsim check long.sr " WIRED " --to 1ms --save none.sr").out,
			"none.sr is not written");
	assert_int_equal(run_shell("panelsim check long.sr " WIRED " --save long.sr").status, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_timed_capture_is_judged_and_saved_as_it_came),
		cmocka_unit_test(measure_finds_the_pins_among_eight_live_channels),
		cmocka_unit_test(a_device_that_stops_short_is_an_error),
		cmocka_unit_test(until_fail_keeps_the_frames_around_one_glitch),
		cmocka_unit_test(until_fail_ends_when_the_bus_dies_or_its_clock_is_too_fast),
		cmocka_unit_test(an_interrupt_ends_the_wait_with_a_report),
		cmocka_unit_test(the_demo_driver_is_described),
		cmocka_unit_test(what_cannot_work_is_refused_before_any_wait),
		cmocka_unit_test(save_cuts_the_worst_violation_out_of_a_file),
	};

	return cmocka_run_group_tests(tests, prepare, NULL);
}
