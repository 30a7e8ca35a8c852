/* A fault never passes, and a note does not hold a pass back. */
#include "support/rig.h"

static gboolean passes_with(const struct psim_panel *panel, const char *fault)
{
	g_autofree char *words = g_strconcat("fault=", fault, NULL);
	g_autofree char *expect = g_strconcat("expect=", scratch_path("sent.png"), NULL);
	g_autoptr(psim_options) faulty = options_of(words);
	/* Only the picture that was sent shows what the wires have done to it. */
	g_autoptr(psim_options) options = options_of(
		g_regex_match_simple("=[RGB]|underrun|rgb565|dither", fault, 0, 0) ? expect : NULL);
	g_autoptr(psim_result) made =
		psim_capture_generate(scratch_path("bus.sr"), panel, faulty, NULL);
	g_autoptr(psim_result) result =
		made ? psim_capture_check(scratch_path("bus.sr"), panel, options, NULL) : NULL;

	assert_true(result || !made);
	return result && result->verdict == PSIM_PASS;
}

/* Whether the bus is still legal: DE mode ignores the syncs, and a strap may pick the mode or the
 * edge. */
static gboolean is_legal(const struct psim_panel *panel, const char *fault)
{
	const gboolean has_fixed_start =
		panel->first_clock >= 0 || (panel->modes & PSIM_BIT(PSIM_INPUT_SYNC));

	if (g_regex_match_simple("sync", fault, G_REGEX_CASELESS, 0))
		return panel->modes && panel->usual_mode == PSIM_INPUT_DE;
	if (g_str_equal(fault, "stuck-low=ENAB"))
		return has_fixed_start;
	return g_str_equal(fault, "wrong-clock-edge") && panel->edge_is_open;
}

TEST(no_fault_of_the_generator_passes_unless_it_is_a_note)
{
	/* All but the notes: spike, chatter, mode-change, wandering-clock and stretched-lines. */
	static const char *const faults[] = {
		"runt-clock",	    "dropped-clock",   "inverted-hsync",   "inverted-vsync",
		"inverted-enab",    "inverted-syncs",  "swapped-syncs",	   "wrong-clock-edge",
		"stuck-low=CK",	    "stuck-low=HSYNC", "stuck-high=HSYNC", "stuck-low=VSYNC",
		"stuck-high=VSYNC", "stuck-low=ENAB",  "stuck-high=ENAB",  "stuck-low=G3",
		"stuck-high=B4",    "crossed=G1:G4",   "bridged=R5:G2",	   "stop=CK",
		"stop=HSYNC",	    "stop=VSYNC",      "stop=ENAB",	   "stop=bus",
		"pause=CK",	    "pause=HSYNC",     "pause=VSYNC",	   "pause=ENAB",
		"pause=bus",	    "narrow-vsync",    "gated-enab",	   "underrun",
		"rgb565",	    "dither"
	};
	g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) panels = psim_panel_catalog(problems);
	const uint32_t first = test_setting("PANELSIM_SEED", 0);
	unsigned int passed = 0;

	/* Each round gives every fault another panel, so as many rounds as panels try all pairs. */
	for (uint32_t round = first; round < first + test_setting("PANELSIM_TRIALS", 1); round++) {
		for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
			const struct psim_panel *panel = panels->pdata[(round + i) % panels->len];

			if (is_legal(panel, faults[i]))
				continue;
			psim_result_free(
				psim_capture_generate(scratch_path("sent.png"), panel, NULL, NULL));
			if (passes_with(panel, faults[i]) && ++passed)
				print_error("%s passes with %s\n", panel->name, faults[i]);
		}
	}
	assert_int_equal(passed, 0);
}

TEST(a_fault_that_fails_no_row_is_inconclusive_until_it_is_waived)
{
	const struct run run = run_shell(
		"panelsim generate -p ILI6485 --fault inverted-syncs -o a.sr 2>/dev/null; panelsim check a.sr -p ILI6485 --json a.json --junit a.xml");

	assert_int_equal(run.status, 3);
	assert_contains(run.out,
			"INCONCLUSIVE: there are faults, inverted-hsync and inverted-vsync;");
	assert_true(g_regex_match_simple("\"severity\" ?: \"fault\",\\s*\"waived\" ?: false",
					 file_contents(scratch_path("a.json"), NULL), 0, 0));
	assert_contains(file_contents(scratch_path("a.xml"), NULL),
			"name=\"inverted-hsync\" time=\"0\"><error");
	assert_int_equal(run_shell("panelsim check a.sr -p ILI6485 --waive inverted-hsync").status,
			 3);
	assert_int_equal(
		run_shell("panelsim check a.sr -p ILI6485 --waive inverted-hsync,inverted-vsync")
			.status,
		0);
	assert_contains(run_shell("panelsim check a.sr -p ILI6485 --waive inverted-hsink").err,
			"did you mean inverted-hsync?");
}

TEST(a_fault_is_waived_with_its_rows_and_a_note_needs_no_waiver)
{
	assert_int_equal(
		run_shell(
			"panelsim generate -p TCG057QVLBA --fault inverted-vsync --frames 3 -o a.vcd; panelsim check a.vcd -p TCG057QVLBA --waive inverted-vsync")
			.status,
		1);
	assert_int_equal(
		run_shell("panelsim check a.vcd -p TCG057QVLBA --waive vsync.width").status, 0);

	const struct run run = run_shell(
		"panelsim generate -p TCG057QVLBA --fault spike=HSYNC -o a.vcd; panelsim check a.vcd -p TCG057QVLBA");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "signal-glitch: (note)");
}

TEST(the_closing_line_says_what_a_pass_leaves_unjudged)
{
	const struct run open =
		run_shell("panelsim generate -p ST7262 -o a.sr; panelsim check a.sr -p ST7262");

	assert_contains(strstr(open.out, "\nPASS"), "if the panel latches on the falling edge");
	assert_contains(open.out, "If text looks blurred");
	assert_lacks(run_shell("panelsim check a.sr -p ST7262 --latch-edge falling").out,
		     "if the panel latches");
	/* 400 clocks by 262 lines at 320 kHz. */
	run_shell(
		"printf '[panel]\\nformat=1\\nname=any\\nwidth=320 pixels\\nheight=240 pixels\\ncolour-bits=6\\n[input]\\nlatch-edge=falling\\nhsync-active=low\\nvsync-active=low\\nenab-active=high\\n[clock.frequency]\\nmax=9 MHz\\n' >any.panel; panelsim generate -p TCG057QVLBA --clock 320kHz -o a.vcd");
	assert_contains(strstr(run_shell("panelsim check a.vcd -p any.panel").out, "\nPASS"),
			"the frame rate is only 3.1 Hz");
}

TEST(an_error_replaces_a_green_junit_file_and_no_other)
{
	assert_int_equal(
		run_shell(
			"panelsim generate -p TCG057QVLBA -o a.vcd; panelsim check a.vcd -p TCG057QVLBA --junit r.xml")
			.status,
		0);
	assert_int_equal(
		run_shell("panelsim check 'no<1>.vcd' -p TCG057QVLBA --junit r.xml").status, 2);
	assert_contains(file_contents(scratch_path("r.xml"), NULL),
			"<error type=\"error\" message=\"no&lt;1&gt;.vcd");
	assert_int_equal(run_shell("panelsim check --no-such-flag --junit=r.xml").status, 2);
	assert_contains(file_contents(scratch_path("r.xml"), NULL), "no-such-flag");
	assert_int_equal(run_shell("panelsim check a.vcd -p TCG057QVLBA --junit a.vcd").status, 2);
	assert_int_equal(run_shell("panelsim check a.vcd -p TCG057QVLBA").status, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_fault_of_the_generator_passes_unless_it_is_a_note),
		cmocka_unit_test(a_fault_that_fails_no_row_is_inconclusive_until_it_is_waived),
		cmocka_unit_test(a_fault_is_waived_with_its_rows_and_a_note_needs_no_waiver),
		cmocka_unit_test(the_closing_line_says_what_a_pass_leaves_unjudged),
		cmocka_unit_test(an_error_replaces_a_green_junit_file_and_no_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
