#include "base/image.h"
#include "support/rig.h"
#include "support/test.h"

#define GENERATE "panelsim generate -p TCG057Q --clock 6.25MHz 2>/dev/null"

/* Each test gets a copy of a folder with one capture and its expectation. */
static int make_original(void **state G_GNUC_UNUSED)
{
	return run_shell("mkdir original && " GENERATE
			 " -o original/a.vcd && panelsim regress original --update -p tcg057q")
		.status;
}

static int copy_original(void **state G_GNUC_UNUSED)
{
	return run_shell("rm -rf d && cp -r original d").status;
}

static void assert_run(struct run run, int status, const char *part)
{
	assert_contains(*run.out ? run.out : run.err, part);
	assert_int_equal(run.status, status);
}

TEST(an_expectation_holds_the_panel_each_row_and_each_frame)
{
	const char *text = file_contents(scratch_path("d/a.expect"), NULL);

	assert_contains(text, "format = 1\npanel = TCG057QVLBA-G20\n");
	/* Half of 160 ns, less the limit of 12. */
	assert_contains(text, "\ndata.setup = pass, margin 68 ns\n");
	assert_contains(text, "\nsupply.vdd = not-measured\n");
	assert_contains(text, "[frames]\n0 = ");
	assert_run(run_shell("panelsim regress d"), 0, "1 as expected, 0 changed");
}

TEST(a_margin_may_move_by_its_tolerance_and_no_more)
{
	assert_run(run_shell(GENERATE " -o d/a.vcd --delay G3=3ns; panelsim regress d"), 0,
		   "1 as expected");
	assert_run(run_shell(GENERATE " -o d/a.vcd --delay G3=4ns; panelsim regress d"), 1,
		   "data.setup had a margin of 68 ns, and has 64 ns.");
}

TEST(a_changed_verdict_fails_until_it_is_updated)
{
	assert_run(
		run_shell(GENERATE " -o d/a.vcd --delay G3=76ns; panelsim regress d --junit r.xml"),
		1, "data.setup was pass, and is fail");
	assert_contains(file_contents(scratch_path("r.xml"), NULL),
			"name=\"a.vcd\" time=\"0\"><failure ");
	assert_run(run_shell("panelsim regress d --update"), 0, "1 written");
	assert_run(run_shell("panelsim regress d"), 0, "1 as expected");
}

TEST(a_changed_frame_gets_a_picture_of_the_difference)
{
	assert_run(run_shell(GENERATE " -o d/a.vcd --fault stuck-low=B5; panelsim regress d"), 1,
		   "The CRC of frame 0 was");

	g_autoptr(psim_image) difference = psim_png_load(scratch_path("d/a.diff-0.png"), NULL);

	/* The pattern's lower left corner is blue, and its upper left red. */
	assert_non_null(difference);
	assert_int_equal(PSIM_PIXEL(difference, 30, 230).rgb[1], 0);
	assert_true(PSIM_PIXEL(difference, 30, 20).rgb[1] > 128);
	assert_string_equal(
		run_shell("rm d/*diff*; panelsim regress d --update >/dev/null; ls d/*.png | wc -l")
			.out,
		"1\n");
}

TEST(what_cannot_be_judged_is_an_error)
{
	assert_run(run_shell("mkdir -p empty && panelsim regress empty"), 2,
		   "it holds no captures");
	assert_run(run_shell("panelsim regress absent"), 2, "not a folder");
	assert_run(run_shell("cp d/a.vcd d/b.vcd; panelsim regress d --junit r.xml"), 2,
		   "b.vcd: a capture with no expectation");
	assert_contains(file_contents(scratch_path("r.xml"), NULL),
			"tests=\"2\" failures=\"0\" errors=\"1\"");
	assert_run(run_shell("echo rubbish >d/a.vcd; rm d/b.vcd; panelsim regress d"), 2,
		   "no known capture format");
	assert_run(run_shell("rm d/a.vcd; panelsim regress d --update"), 2,
		   "a.expect: an expectation with no capture");
}

TEST(a_mistake_in_an_expectation_is_named_and_never_overwritten)
{
	static const char *const cases[][2] = {
		{ "s/format = 1/format = 2/", "version 2 is newer" },
		{ "s/^data.setup/data.setp/", "did you mean data.setup?" },
		{ "s/margin 68 ns/margin 68/", "has no unit" },
		{ "s/^verdict = pass/verdict = good/", "[expectation] verdict" },
		{ "s/^0 = /3 = /", "frame 0 comes next" },
		{ "s/^.options./&\\nsamplrate = 1MHz/", "or write samplerate" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		assert_run(
			run_shell(
				"sed '%s' original/a.expect | tee wrong >d/a.expect; panelsim regress d --update",
				cases[i][0]),
			2, cases[i][1]);
		assert_int_equal(run_shell("cmp wrong d/a.expect").status, 0);
	}
}

TEST(options_and_their_files_move_with_the_folder)
{
	scratch_file("d/bench.probes", "[probes]\nformat = 1\n[tie]\nR/L = 1\n");
	assert_run(
		run_shell(
			"mkdir d/sub && mv d/a.vcd d/sub && rm d/a.* && panelsim regress d --update --probes d/bench.probes --waive enab.hold --waive data.hold"),
		0, "TCG057QVLBA-G20 fits it best");

	const char *text = file_contents(scratch_path("d/sub/a.expect"), NULL);

	assert_contains(text, "waive = enab.hold,data.hold\nprobes = ../bench.probes\n");
	assert_run(run_shell("mv d moved && cd moved/sub && panelsim regress ."), 0,
		   "1 as expected");
	assert_run(run_shell("sed -i s/L.=.1/L=0/ moved/bench.probes && panelsim regress moved"), 1,
		   "The CRC of frame 0");
}

TEST(two_captures_with_one_stem_get_an_expectation_each)
{
	assert_run(
		run_shell(
			"rm d/a.*.png d/a.expect; gzip -1k d/a.vcd; panelsim regress d --update -p tcg057q"),
		0, "2 written");
	assert_string_equal(run_shell("ls d/*.expect").out, "d/a.vcd.expect\nd/a.vcd.gz.expect\n");
	assert_run(run_shell("panelsim regress d"), 0, "2 as expected");
}

#define COPIED(test) cmocka_unit_test_setup(test, copy_original)

/* Frames of two lines, with one record a clock. The picture is white in frame @lit. */
static void write_frames(int lit)
{
	g_autoptr(GString) text = g_string_new("HSYNC,VSYNC,ENAB,R5\n");

	for (int frame = 0; frame < 10004; frame++)
		for (int clock = 0; clock < 8; clock++)
			g_string_append_printf(text, "%d,%d,%d,%d\n", clock % 4 > 0, clock > 3,
					       clock == 6, clock == 6 && frame == lit);
	scratch_file("d/long.csv", text->str);
}

TEST(frames_past_the_ten_thousandth_are_compared_unless_an_old_expectation_ends_there)
{
	write_frames(10001);
	assert_run(run_shell("rm d/a.*; panelsim regress d --update -p '%s' --clock 25MHz",
			     small_panel("")),
		   0, "1 written");
	write_frames(10002);
	assert_run(run_shell("panelsim regress d"), 1, "frame 1000");
	assert_run(
		run_shell(
			"sed -i 's/^\\([0-9]*\\)-10000 /\\1-9999 /; /^1000[0-9-]* = /d' d/long.expect; panelsim regress d"),
		0, "only the first 10000");
}

TEST(a_new_fault_is_a_change_unless_the_expectation_is_from_before_faults_counted)
{
	assert_int_equal(
		run_shell(
			"rm d/*; panelsim generate -p ILI6485 -o d/a.vcd && panelsim regress d --update -p ILI6485")
			.status,
		0);
	assert_contains(file_contents(scratch_path("d/a.expect"), NULL),
			"verdict = pass\nfaults = none\n");
	assert_run(
		run_shell(
			"panelsim generate -p ILI6485 -o d/a.vcd --fault inverted-syncs; panelsim regress d"),
		1, "Its faults were none, and are inverted-hsync, inverted-vsync.");
	assert_run(
		run_shell(
			"panelsim regress d --update >/dev/null; sed -i 's/^faults.*/Faults = Inverted-VSYNC;inverted-hsync,/' d/a.expect; panelsim regress d"),
		0, "1 as expected");
	assert_run(
		run_shell(
			"sed -i '/^Faults/d; s/^verdict.*/verdict = pass/' d/a.expect; panelsim regress d"),
		0, "a fault that the expectation does not list");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		COPIED(an_expectation_holds_the_panel_each_row_and_each_frame),
		COPIED(a_margin_may_move_by_its_tolerance_and_no_more),
		COPIED(a_changed_verdict_fails_until_it_is_updated),
		COPIED(a_changed_frame_gets_a_picture_of_the_difference),
		COPIED(what_cannot_be_judged_is_an_error),
		COPIED(a_mistake_in_an_expectation_is_named_and_never_overwritten),
		COPIED(options_and_their_files_move_with_the_folder),
		COPIED(two_captures_with_one_stem_get_an_expectation_each),
		COPIED(frames_past_the_ten_thousandth_are_compared_unless_an_old_expectation_ends_there),
		cmocka_unit_test_setup(
			a_new_fault_is_a_change_unless_the_expectation_is_from_before_faults_counted,
			copy_original),
	};

	return cmocka_run_group_tests(tests, make_original, NULL);
}
