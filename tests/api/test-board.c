/* From a plan, through synthetic captures, to a signed-off report. */
#include "support/test.h"

#define PANEL "TCG057QVLBA"

/* Takes capture @number of board.plan, with only the channels that the plan gives it. */
static void take(int number, const char *flags)
{
	const struct run run = run_shell(
		"panelsim generate -p " PANEL
		" -o whole.sr --samplerate 50M %s && rm -f hookup-%d.sr && "
		"sigrok-cli -i whole.sr -C \"$(sed -n 's/^map = //p' board.plan | sed -n %dp)\" -o hookup-%d.sr",
		flags, number, number, number);

	assert_int_equal(run.status, 0);
}

static int prepare(void **state G_GNUC_UNUSED)
{
	const int status =
		run_shell(
			"rm -f hookup-*.sr; panelsim plan -p " PANEL
			" --channels 16 -o board.plan && "
			"panelsim generate -p " PANEL " -o picture.png && "
			"sed '1,20s/VDD/CH1/; 1,20s/VINB/CH2/; 1,20s/VBRT/CH3/; 1,20s/BLEN/CH4/' '%s' >supplies.csv",
			source_path("captures/tcg057qvlba-power-up-good.csv"))
			.status;

	take(1, "");
	return status;
}

/* 18 colour pins, and 4 channels for CK and the controls. */
TEST(a_plan_has_the_fewest_hookups)
{
	static const int hookups[][2] = { { 5, 18 }, { 8, 5 }, { 16, 2 }, { 22, 1 }, { 32, 1 } };

	for (size_t i = 0; i < G_N_ELEMENTS(hookups); i++) {
		const struct run run = run_shell("panelsim plan -p " PANEL
						 " --channels %d -o - | grep -c '^file = hookup'",
						 hookups[i][0]);

		assert_int_equal(g_ascii_strtoll(run.out, NULL, 10), hookups[i][1]);
	}
	assert_contains(run_shell("panelsim plan -p " PANEL " --channels 8 -o other.plan").out,
			"D3       ENAB    27");
	assert_int_equal(run_shell("panelsim plan -p " PANEL " --channels 4 -o other.plan").status,
			 2);
}

TEST(a_board_is_signed_off_once_every_pin_is_proven)
{
	const struct run half = run_shell("panelsim signoff board.plan --expect picture.png");

	assert_int_equal(half.status, 3);
	assert_contains(half.out, "hookup-2.sr");
	take(2, "");

	const struct run whole = run_shell(
		"panelsim signoff board.plan --expect picture.png --html r.html --junit r.xml --json r.json --png r.png");
	g_autofree char *sum = g_strndup(run_shell("sha256sum hookup-2.sr").out, 64);

	assert_int_equal(whole.status, 0);
	assert_contains(file_contents(scratch_path("r.html"), NULL), sum);
	assert_contains(file_contents(scratch_path("r.xml"), NULL), "failures=\"0\"");
	assert_int_equal(run_shell("panelsim check whole.sr -p " PANEL " --expect r.png").status,
			 0);
}

/* Half a cycle is 79 ns, so B0 settles about 4 ns before the edge, against a limit of 12. */
TEST(one_late_pin_fails_the_board_once_a_capture_is_fine_enough)
{
	take(2, "--delay B0=75ns");
	assert_int_equal(run_shell("panelsim signoff board.plan").status, 3);
	assert_int_equal(run_shell("panelsim generate -p " PANEL
				   " -o fine.vcd --delay B0=75ns && cp board.plan more.plan && "
				   "printf '[capture 9]\\nfile = fine.vcd\\n' >>more.plan")
				 .status,
			 0);

	const struct run run = run_shell("panelsim signoff more.plan");

	assert_int_equal(run.status, 1);
	assert_contains(run.out, "late-pin");
	assert_contains(run.out, "B0");
}

TEST(a_finer_capture_settles_what_a_coarse_one_left_open)
{
	take(2, "--delay B0=60ns");
	assert_int_equal(run_shell("panelsim signoff board.plan").status, 3);
	assert_int_equal(
		run_shell(
			"panelsim generate -p " PANEL
			" -o fine.vcd --delay B0=60ns && cp board.plan more.plan && "
			"printf '[capture 9]\\nfile = fine.vcd\\n' >>more.plan && panelsim signoff more.plan")
			.status,
		0);
}

TEST(a_picture_that_moved_is_not_stitched_into_a_verdict)
{
	take(2, "--pattern bars");

	const struct run run = run_shell("panelsim signoff board.plan --expect picture.png");

	assert_int_equal(run.status, 3);
	assert_contains(run.out, "not to be relied on");
}

TEST(captures_of_different_modes_are_an_error)
{
	static const char *const others[] = { "--hfront-porch 20", "--clock 6.35MHz" };

	for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
		take(2, others[i]);

		const struct run run = run_shell("panelsim signoff board.plan");

		assert_int_equal(run.status, 2);
		assert_contains(run.err, "hookup-2.sr: it is of another mode");
	}
}

TEST(info_says_which_bit_a_spare_channel_carries)
{
	const struct run run =
		run_shell("panelsim info hookup-1.sr -p " PANEL " --expect picture.png");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "R5=D4");
	assert_contains(run.out, "B2=D15");
}

/* Three probes on one clock, sampled at 100 MS/s. D1 lags by 2.5 ns, and D2 leads by 1 ns. */
static void write_one_clock(double period_ns)
{
	static const double delays_ns[] = { 0, 2.5, -1 };
	g_autofree uint8_t *samples = g_malloc0(1000000);

	for (size_t i = 0; i < 1000000; i++)
		for (size_t bit = 0; bit < 3; bit++)
			samples[i] |= (uint8_t)((fmod(10.0 * (double)i + 103 - delays_ns[bit],
						      period_ns) < period_ns / 2)
						<< bit);
	scratch_bytes("one-clock.bin", samples, 1000000);
}

#define CALIBRATE \
	"panelsim calibrate one-clock.bin --format binary --channels 3 --samplerate 100M -o bench.probes"

static double saved_ns(const char *channel)
{
	return g_ascii_strtod(run_shell("sed -n 's/^%s = //p' bench.probes", channel).out, NULL);
}

TEST(calibrate_finds_each_delay_and_keeps_the_rest_of_the_file)
{
	scratch_file("bench.probes", "[probes]\nformat = 1\n[tie]\nR/L = 0\n[delay]\n7 = 1 ns\n");
	write_one_clock(100);
	assert_contains(run_shell(CALIBRATE).err, "locked");
	write_one_clock(158.731);
	assert_int_equal(run_shell(CALIBRATE).status, 0);
	assert_near(saved_ns("1"), 2.5, 0.3);
	assert_near(saved_ns("2"), -1, 0.3);
	assert_contains(file_contents(scratch_path("bench.probes"), NULL), "R/L = 0");
	assert_lacks(file_contents(scratch_path("bench.probes"), NULL), "7 = ");
}

/* ENAB seems to have 9 ns of setup, but 5 ns of its lateness are its probe's. */
TEST(a_delay_by_channel_is_taken_off_the_pin_that_has_that_channel)
{
	static const char *const check = "panelsim check late.vcd -p " PANEL " --map ENAB=D9";

	run_shell("panelsim generate -p " PANEL
		  " -o - --delay ENAB=70ns | sed 's/ ENAB / D9 /' >late.vcd");
	scratch_file("lag.probes", "[probes]\nformat = 1\n[delay]\nD9 = 5 ns\nD40 = 1 ns\n");
	assert_int_equal(run_shell("%s", check).status, 1);

	const struct run run = run_shell("%s --probes lag.probes", check);

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "has no delay for the channel of");
	assert_int_equal(run_shell("%s --probes lag.probes --deskew ENAB=0ns", check).status, 1);
}

TEST(the_shipped_plan_passes)
{
	assert_int_equal(
		run_shell("panelsim signoff '%s'", source_path("captures/board/board.plan")).status,
		0);
}

#define SHIFTED "--map CK=D4,HSYNC=D1,VSYNC=D2,ENAB=D3,R5=D0,G5=D5"

TEST(a_map_with_the_clock_on_another_pin_gets_that_cause_alone)
{
	take(1, "");

	const struct run run = run_shell("panelsim check hookup-1.sr -p " PANEL " " SHIFTED);

	assert_contains(run.out, "D0, which is taken for R5, carries an unbroken clock");
	assert_contains(run.out, "the clock is not on CK");
	assert_null(strstr(strstr(run.out, "Remedy:") + 1, "Remedy:"));
	assert_contains(run_shell("panelsim measure hookup-1.sr " SHIFTED).out, "misplaced-clock");
	take(2, "");
	run_shell(
		"sed '0,/CK=D0/{/^map/{s/CK=D0/CK=D4/;s/R5=D4/R5=D0/}}' board.plan >crossed.plan");
	assert_contains(run_shell("panelsim signoff crossed.plan").err,
			"hookup-1.sr: the clock is on D0, and not on D4");
}

TEST(a_dead_pin_among_numbered_channels_is_pointed_to_and_can_then_be_named)
{
	take(1, "--fault stuck-low=ENAB");
	assert_contains(run_shell("panelsim check hookup-1.sr -p " PANEL).out,
			"No channel looks like ENAB, and nothing moves on D3.");

	const struct run named =
		run_shell("panelsim check hookup-1.sr -p " PANEL " --map ENAB=D3,R5=D4");

	assert_contains(named.out, "CK=D0, HSYNC=D1, VSYNC=D2");
	assert_contains(named.out, "ENAB is probed and stays low");
}

/* This panel has no HSYNC, but the source still drives one. Three frames have over 600 lines. */
TEST(hsync_is_not_taken_for_a_dead_enab)
{
	take(1, "--frames 3 --fault stuck-low=ENAB --pattern black");

	const struct run run = run_shell("panelsim check hookup-1.sr -p GFT043");

	assert_contains(run.out, "HSYNC=D1, VSYNC=D2");
	assert_contains(run.out, "No channel looks like ENAB, and nothing moves on D3");
}

TEST(a_steady_failure_with_no_finding_says_what_to_change)
{
	take(1, "--clock 9MHz");

	const struct run run = run_shell("panelsim check hookup-1.sr -p " PANEL);

	assert_contains(run.out, "The clock runs at 9 MHz: change clock-frequency.");
	assert_contains(run.out, "prints a timing that passes");
	assert_contains(run.out, "it is black, since no colour pin is mapped");
}

TEST(a_fault_of_a_whole_frame_is_placed_in_that_frame)
{
	take(1, "--frames 3 --fault stuck-low=R5 --vfront-porch 30");

	const struct run run = run_shell("panelsim check hookup-1.sr -p " PANEL
					 " --map R5=D4 --expect picture.png");

	assert_contains(run.out, "frame 2, line 18, clock 68");
	assert_contains(run.out, "frame 1, line 0, clock 0");
}

/* A counter on R5 runs on at half the rate, through a CK that starts late or stops early. */
TEST(a_clock_that_runs_for_a_while_is_not_called_misplaced)
{
	static const char dump[] =
		"awk 'BEGIN { print \"$timescale 1ns $end $var wire 1 a D0 $end $var wire 1 b D1 $end $var wire 1 c D2 $end $enddefinitions $end\"; "
		"for (i = 0; i < 400000; i++) print \"#\" 80 * i, (%s) \"a\", int(i / 2) %% 2 \"b\", (i %% 800 > 60) \"c\" }' >a.vcd && "
		"panelsim check a.vcd -p " PANEL " --map CK=D0,R5=D1,HSYNC=D2";

	assert_null(strstr(run_shell(dump, "i < 9000 && i % 2").out, "misplaced-clock"));
	assert_null(strstr(run_shell(dump, "i > 380000 && i % 2").out, "misplaced-clock"));
	assert_contains(run_shell(dump, "i % 800 < 30").out, "misplaced-clock");
}

static struct run sign_edited(const char *script, const char *flags)
{
	return run_shell("sed '%s' board.plan >edited.plan && panelsim signoff edited.plan %s",
			 script, flags);
}

TEST(a_copied_file_or_probes_that_were_not_moved_prove_no_new_pins)
{
	take(1, "");
	take(2, "");
	/* A byte after its end makes an archive another file, with the same samples. */
	run_shell(
		"cp hookup-1.sr copy.sr; for n in 1 2; do (cat hookup-$n.sr; printf x) >again-$n.sr; done");

	const struct run copied = sign_edited("s/hookup-2/copy/", "");
	const struct run unmoved = sign_edited("s/hookup-2/again-1/", "--expect picture.png");
	const struct run first = sign_edited("s/hookup-1/again-2/", "--expect picture.png");

	assert_int_equal(copied.status, 3);
	assert_contains(copied.out, "Make capture 2 again");
	assert_contains(copied.out, "the same as that of capture 1");
	assert_int_equal(unmoved.status, 3);
	assert_contains(unmoved.out, "Make capture 2 again");
	assert_contains(unmoved.out, "seem not to have been moved");
	assert_lacks(unmoved.out, "bridged");
	assert_int_equal(first.status, 3);
	assert_contains(first.out, "Make capture 1 again");
}

TEST(a_waiver_holds_only_for_its_own_capture)
{
	assert_int_equal(run_shell("panelsim generate -p " PANEL
				   " -o worse.vcd --delay B0=78ns && panelsim generate -p " PANEL
				   " -o bad.vcd --delay G0=75ns")
				 .status,
			 0);
	scratch_file(
		"waiver.plan",
		"[plan]\nformat = 1\npanel = " PANEL
		"\n[capture 1]\nfile = worse.vcd\nwaive = data.setup\n[capture 2]\nfile = bad.vcd\n");

	const struct run run = run_shell("panelsim signoff waiver.plan");

	assert_int_equal(run.status, 1);
	assert_contains(run.out, "violations on G0\n");
	assert_int_equal(run_shell("panelsim signoff waiver.plan --waive data.setup").status, 0);
}

TEST(supplies_that_a_capture_does_not_show_are_still_to_do)
{
	static const char *const cases[][2] = { { "0.33", "does not show supply.vdd" },
						{ "0.01", "does not show supply.vdd" },
						{ "3.3", "does not show backlight.sequence" } };

	take(2, "");
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		run_shell(
			"awk 'BEGIN { print \"Time [s],CH1,CH2,CH3,CH4\"; for (i = 0; i < 200; i++) print i / 1e5 \",%s,5.0,1.2,4.9\" }' >steady.csv",
			cases[i][0]);

		const struct run run = sign_edited("s/supplies.csv/steady.csv/", "");

		assert_int_equal(run.status, 3);
		assert_contains(run.out, cases[i][1]);
	}
}

TEST(nothing_that_a_plan_names_is_overwritten_and_neither_is_a_plan)
{
	scratch_file("later.probes", "[probes]\nformat = 1\n");
	assert_int_equal(
		sign_edited("s/^file = hookup-2.sr/file = later.sr\\nprobes = later.probes/",
			    "--json later.probes")
			.status,
		2);
	assert_contains(file_contents(scratch_path("later.probes"), NULL), "[probes]");
	assert_int_equal(run_shell("panelsim signoff edited.plan --junit later.sr").status, 2);
	assert_false(g_file_test(scratch_path("later.sr"), G_FILE_TEST_EXISTS));

	const struct run run = run_shell("panelsim plan -p " PANEL " --channels 16 -o edited.plan");

	assert_contains(run.err, "kept as edited.plan.old.");
	assert_contains(file_contents(scratch_path("edited.plan.old"), NULL), "later.probes");
	assert_lacks(run_shell("panelsim plan -p " PANEL " --channels 16 -o edited.plan").err,
		     "kept");
	assert_contains(run_shell("panelsim plan -p " PANEL " --channels 8 -o edited.plan").err,
			"edited.plan.old2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_plan_has_the_fewest_hookups),
		cmocka_unit_test(a_board_is_signed_off_once_every_pin_is_proven),
		cmocka_unit_test(one_late_pin_fails_the_board_once_a_capture_is_fine_enough),
		cmocka_unit_test(a_finer_capture_settles_what_a_coarse_one_left_open),
		cmocka_unit_test(a_picture_that_moved_is_not_stitched_into_a_verdict),
		cmocka_unit_test(captures_of_different_modes_are_an_error),
		cmocka_unit_test(info_says_which_bit_a_spare_channel_carries),
		cmocka_unit_test(calibrate_finds_each_delay_and_keeps_the_rest_of_the_file),
		cmocka_unit_test(a_delay_by_channel_is_taken_off_the_pin_that_has_that_channel),
		cmocka_unit_test(the_shipped_plan_passes),
		cmocka_unit_test(a_map_with_the_clock_on_another_pin_gets_that_cause_alone),
		cmocka_unit_test(
			a_dead_pin_among_numbered_channels_is_pointed_to_and_can_then_be_named),
		cmocka_unit_test(hsync_is_not_taken_for_a_dead_enab),
		cmocka_unit_test(a_steady_failure_with_no_finding_says_what_to_change),
		cmocka_unit_test(a_fault_of_a_whole_frame_is_placed_in_that_frame),
		cmocka_unit_test(a_clock_that_runs_for_a_while_is_not_called_misplaced),
		cmocka_unit_test(a_copied_file_or_probes_that_were_not_moved_prove_no_new_pins),
		cmocka_unit_test(a_waiver_holds_only_for_its_own_capture),
		cmocka_unit_test(supplies_that_a_capture_does_not_show_are_still_to_do),
		cmocka_unit_test(nothing_that_a_plan_names_is_overwritten_and_neither_is_a_plan),
	};

	return cmocka_run_group_tests(tests, prepare, NULL);
}
