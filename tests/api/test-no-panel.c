/* check and measure, for a panel that is not known. */
#include "support/findings.h"

#define GENERATE "panelsim generate -p " QVGA " -o a.sr --samplerate 100M --frames 2 2>/dev/null"

static int prepare(void **state G_GNUC_UNUSED)
{
	return run_shell("panelsim timing -p " QVGA
			 " --as devicetree >q.dts && panelsim generate -p " QVGA " -o sent.png")
		.status;
}

static void assert_run(struct run run, int status, const char *part)
{
	assert_contains(*run.out ? run.out : run.err, part);
	assert_int_equal(run.status, status);
}

TEST(with_no_panel_a_check_measures_names_causes_and_is_inconclusive)
{
	assert_run(run_shell(GENERATE "; panelsim check a.sr"), 3, "TCG057QVLBA-G20, by its rates");
	assert_run(run_shell("panelsim check a.sr --junit -"), 3, "<error ");
	assert_run(run_shell("panelsim check a.sr --html -"), 3, "measured with no panel");
	assert_run(run_shell("panelsim check a.sr --png r.png --json -"), 3,
		   "\"verdict\" : \"inconclusive\"");
	assert_run(run_shell("panelsim check --timing q.dts"), 2, "--panel");
}

TEST(check_and_measure_give_the_same_findings_that_need_no_limits)
{
	static const char *const cases[][2] = {
		{ "--fault spike=HSYNC", "signal-glitch" },
		{ "--fault stuck-high=B4", "stuck-pin" },
		{ "--delay G3=50ns", "late-pin" },
		{ "--fault gated-enab", "enab-gated-by-clock" },
		{ "--fault swapped-syncs", "swapped-syncs" },
		{ "--fault stretched-lines", "unstable-line" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		assert_run(run_shell(GENERATE " %s; panelsim check a.sr", cases[i][0]), 3,
			   cases[i][1]);
		assert_run(run_shell("panelsim measure a.sr"), 0, cases[i][1]);
	}
}

TEST(the_wire_is_judged_against_a_configuration)
{
	assert_run(run_shell(GENERATE "; panelsim check a.sr --timing q.dts"), 0, "PASS");
	assert_run(run_shell("panelsim check a.sr --timing q.dts --to 5ms"), 3, "a whole frame");
	assert_run(run_shell(GENERATE " --vback-porch 14; panelsim check a.sr --timing q.dts"), 1,
		   "config.match fails");
	assert_run(run_shell("panelsim check a.sr --timing q.dts --waive config.match"), 0,
		   "is waived");
	assert_run(run_shell(GENERATE
			     " --frames 4 --fault stop=VSYNC; panelsim check a.sr --timing q.dts"),
		   1, "signal-stops");
}

TEST(a_picture_is_compared_at_the_measured_size)
{
	assert_run(run_shell(GENERATE "; panelsim check a.sr --timing q.dts --expect sent.png"), 0,
		   "2 rows pass");
	assert_run(
		run_shell(
			GENERATE
			" --fault crossed=R:B; panelsim check a.sr --expect sent.png --diff d.png"),
		1, "swapped-colours");
	assert_run(run_shell("cat a.sr | panelsim check - --expect sent.png"), 1,
		   "swapped-colours");
	assert_run(run_shell("panelsim check a.sr --expect sent.png --map ENAB=none"), 2,
		   "give --panel");
}

TEST(measure_explains_figures_that_do_not_add_up)
{
	/* One line in seven has 9 clocks more: 37 x 9 / 400 lines a frame. */
	assert_run(run_shell(GENERATE " --fault stretched-lines; panelsim measure a.sr"), 0,
		   "262 pulses of HSYNC, but lasts as long as 262.8 usual lines");
}

TEST(measure_still_reports_when_it_can_draw_nothing)
{
	assert_run(run_shell(GENERATE
			     "; panelsim measure a.sr --map HSYNC=none,ENAB=none --png r.png"),
		   0, "The picture is empty");
}

/* With no DE, and cut off at its first VSYNC as a short simulation is. */
TEST(lines_before_the_first_vsync_are_drawn_if_they_are_the_fullest_frame)
{
	assert_int_equal(
		run_shell("panelsim generate -p " QVGA " -o s.vcd --enab low --frames 2 && "
			  "panelsim render s.vcd -p " QVGA " -o whole.png && "
			  "panelsim check s.vcd -p " QVGA
			  " --from 1ms --to 17.5ms --png early.png; cmp whole.png early.png")
			.status,
		0);
}

/* The channels lose their names. */
static const char *inferred(const char *options)
{
	return run_shell(
		       "panelsim generate -p " QVGA
		       " --samplerate 100M --frames 3 -o n.vcd %s 2>/dev/null; "
		       "sed -i -E 's/ CK / D0 /; s/ HSYNC / D1 /; s/ VSYNC / D2 /; s/ ENAB / D3 /' n.vcd; panelsim info n.vcd | grep ^Inferred",
		       options)
		.out;
}

TEST(the_pins_of_a_faulty_bus_are_found_by_their_waveforms)
{
	static const char *const faults[] = {
		"--hfront-porch 252",	   "--fault narrow-vsync",
		"--fault wandering-clock", "--fault spike=HSYNC",
		"--fault spike=VSYNC",	   "--fault chatter=HSYNC",
		"--fault chatter=ENAB",	   "--fault runt-clock",
		"--fault inverted-syncs",  "--fault stretched-lines",
		"--hfront-porch 400",	   "--fault narrow-vsync,inverted-hsync,wandering-clock",
	};

	for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
		g_autofree char *found = g_strconcat(faults[i], inferred(faults[i]), NULL);

		assert_contains(found,
				"CK=panel.D0, HSYNC=panel.D1, VSYNC=panel.D2, ENAB=panel.D3");
	}
}

TEST(a_square_hsync_is_no_clock)
{
	const char *out =
		run_shell(
			"panelsim generate -p " QVGA
			" --samplerate 12M --frames 4 --hactive 150 --hsync-len 200 --hback-porch 38 -o q.vcd 2>/dev/null; "
			"sed -i -E 's/ HSYNC / D1 /; s/ VSYNC / D2 /' q.vcd; panelsim measure q.vcd --map CK=none,ENAB=none")
			.out;

	assert_contains(out, "HSYNC=panel.D1, VSYNC=panel.D2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(with_no_panel_a_check_measures_names_causes_and_is_inconclusive),
		cmocka_unit_test(check_and_measure_give_the_same_findings_that_need_no_limits),
		cmocka_unit_test(the_wire_is_judged_against_a_configuration),
		cmocka_unit_test(a_picture_is_compared_at_the_measured_size),
		cmocka_unit_test(measure_explains_figures_that_do_not_add_up),
		cmocka_unit_test(measure_still_reports_when_it_can_draw_nothing),
		cmocka_unit_test(
			lines_before_the_first_vsync_are_drawn_if_they_are_the_fullest_frame),
		cmocka_unit_test(the_pins_of_a_faulty_bus_are_found_by_their_waveforms),
		cmocka_unit_test(a_square_hsync_is_no_clock),
	};

	return cmocka_run_group_tests(tests, prepare, NULL);
}
