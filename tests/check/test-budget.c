/* The instrument's errors, and how much of the bus a verdict covers. */
#include "support/findings.h"
#include "support/rig.h"

#define LATE_PIN (PSIM_PIN_G0 + 3)

/* At 1 GS/s. The limit for setup is 10 ns. */
static struct psim_result *check_setup(double setup_ns, const char *options)
{
	struct bus bus = small_bus();

	bus.delays_ps[LATE_PIN] = 20000 - 1000 * setup_ns;
	return check_sampled(small_panel(""), &bus, 1e9, EVERY_PIN, options);
}

static void assert_setup(double setup_ns, const char *options, const char *verdict)
{
	g_autoptr(psim_result) result = check_setup(setup_ns, options);

	assert_verdict(result, "data.setup", verdict);
}

TEST(skew_widens_the_range_on_both_sides)
{
	assert_setup(12, NULL, "pass");
	assert_setup(12, "skew=1ns", "pass");
	assert_setup(12, "skew=1.1ns", "inconclusive");
	assert_setup(8, "skew=1ns", "fail");
	assert_setup(8, "skew=1.1ns", "inconclusive");
}

TEST(a_verdict_that_2_ns_of_skew_would_change_says_so)
{
	struct psim_result *close = check_setup(12, NULL);

	assert_near(close->check->survives_skew_s, 1e-9, 1e-12);
	assert_findings(close, "late-pin, skew-sensitive", "--skew");
	assert_findings(check_setup(14, NULL), "");
}

static struct psim_result *check_clock(double ppm_over, const char *options)
{
	struct bus bus = small_bus();

	bus.period_ps = 1e6 / 28 / (1 + ppm_over / 1e6);
	bus.high_ps = bus.period_ps / 2;
	return check_sampled(small_panel(""), &bus, 100e9, EVERY_PIN, options);
}

TEST(a_clock_within_the_crystals_error_of_its_limit_is_at_the_limit)
{
	g_autoptr(psim_result) near = check_clock(50, NULL);
	g_autoptr(psim_result) over = check_clock(150, NULL);
	g_autoptr(psim_result) under = check_clock(-150, NULL);
	g_autoptr(psim_result) stated = check_clock(50, "timebase=10ppm");
	const struct psim_row *row = &near->rows[PSIM_ROW_CLOCK_FREQUENCY];

	assert_verdict(near, "clock.frequency", "inconclusive");
	assert_contains(row->reason, "at the limit");
	assert_false(row->needed_rate_hz > 0);
	assert_verdict(over, "clock.frequency", "fail");
	assert_verdict(under, "clock.frequency", "pass");
	assert_verdict(stated, "clock.frequency", "fail");
}

TEST(a_short_trace_gives_frequency_and_duty_from_the_cycles_it_has)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) part = edges_between(edges, 0, 40 * 40000);
	g_autoptr(GArray) samples = bus_sample(part, 1e9, 0.3);
	g_autoptr(psim_result) result = check_edges(small_panel(""), samples, 1e9, PSIM_CK, NULL);

	assert_verdict(result, "clock.frequency", "pass");
	assert_verdict(result, "clock.duty", "pass");
	assert_near(result->rows[PSIM_ROW_CLOCK_FREQUENCY].max, 25, 0.02);
}

#define CHECK "panelsim check a.sr -p " QVGA

static int generate(void **state G_GNUC_UNUSED)
{
	return run_shell("panelsim generate -p " QVGA
			 " --samplerate 100M -o a.sr --fault stuck-low=R")
		.status;
}

/* G3 has 8 ns of setup, and needs 12. */
TEST(deskew_takes_a_probes_delay_off_its_pin)
{
	run_shell("panelsim generate -p " QVGA
		  " --clock 6.25MHz --samplerate 1G --delay G3=72ns -o late.sr");
	assert_int_equal(run_shell("panelsim check late.sr -p " QVGA " --deskew G3=6ns").status, 0);
	assert_int_equal(run_shell("panelsim check late.sr -p " QVGA " --deskew CK=-6ns").status,
			 0);
	assert_int_equal(run_shell("panelsim check late.sr -p " QVGA " --deskew G3=4ns").status, 3);
	assert_int_equal(run_shell("panelsim check late.sr -p " QVGA " --deskew G2=6ns").status, 1);
}

TEST(a_probe_file_saves_the_budget_and_flags_override_it)
{
	scratch_file(
		"b.probes",
		"[probes]\nformat = 1\n[instrument]\nskew = 1.5 ns\ntimebase = 20 ppm\n[deskew]\nHSYNC = 3 ns\n");

	const char *saved = run_shell(CHECK " --probes b.probes").out;

	assert_contains(saved, "1.5 ns");
	assert_contains(saved, "20 ppm");
	assert_contains(run_shell(CHECK " --probes b.probes --json - | tr -d ' \\n'").out,
			"\"deskew_s\":{\"HSYNC\":3e-09}");
	assert_lacks(run_shell(CHECK " --probes b.probes --skew 2ns").out, "1.5 ns");
}

TEST(the_closing_line_counts_the_pins_and_all_pins_asks_for_each)
{
	const struct run some = run_shell(CHECK);
	const struct run all = run_shell(CHECK " --all-pins --junit all.xml");

	assert_int_equal(some.status, 0);
	assert_contains(some.out, "on 15 of 21 pins");
	assert_contains(run_shell(CHECK " --json - | tr -d ' \\n'").out,
			"\"unproven\":[\"R0\",\"R1\",\"R2\",\"R3\",\"R4\",\"R5\"]");
	assert_int_equal(all.status, 3);
	assert_contains(file_contents(scratch_path("all.xml"), NULL), "errors=\"1\"");
}

TEST(a_run_whose_rows_are_only_unmeasured_is_not_green_in_junit)
{
	const struct run run = run_shell(CHECK " --map VSYNC=none --junit -");

	assert_int_equal(run.status, 3);
	assert_contains(run.out, "<error ");
}

TEST(an_expected_picture_with_nothing_opaque_is_refused)
{
	g_autoptr(psim_image) image = psim_image_new(320, 240);

	assert_true(psim_png_save(image, scratch_path("clear.png"), NULL, NULL));

	const struct run run = run_shell(CHECK " --expect clear.png");

	assert_int_equal(run.status, 2);
	assert_contains(run.err, "transparent");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(skew_widens_the_range_on_both_sides),
		cmocka_unit_test(deskew_takes_a_probes_delay_off_its_pin),
		cmocka_unit_test(a_verdict_that_2_ns_of_skew_would_change_says_so),
		cmocka_unit_test(a_clock_within_the_crystals_error_of_its_limit_is_at_the_limit),
		cmocka_unit_test(a_short_trace_gives_frequency_and_duty_from_the_cycles_it_has),
		cmocka_unit_test(a_probe_file_saves_the_budget_and_flags_override_it),
		cmocka_unit_test(the_closing_line_counts_the_pins_and_all_pins_asks_for_each),
		cmocka_unit_test(a_run_whose_rows_are_only_unmeasured_is_not_green_in_junit),
		cmocka_unit_test(an_expected_picture_with_nothing_opaque_is_refused),
	};

	return cmocka_run_group_tests(tests, generate, NULL);
}
