/* What findings say: their figures, the rows that they claim, and the commands that they print. */
#include "support/findings.h"
#include "support/rig.h"

#define GENERATE "panelsim generate -p " QVGA " --clock 6.25MHz -o a.vcd 2>/dev/null"
#define EXPECT "panelsim generate -p " QVGA " -o sent.png && panelsim check a.vcd --expect sent.png"

static uint64_t claimed_by(const struct psim_result *result, const char *id)
{
	for (unsigned int i = 0; i < result->findings->len; i++)
		if (strcmp(g_array_index(result->findings, struct psim_finding, i).id, id) == 0)
			return g_array_index(result->findings, struct psim_finding, i).rows;
	fail_msg("no finding %s", id);
	return 0;
}

TEST(a_finding_claims_only_the_rows_that_its_remedy_would_mend)
{
	struct bus bus = bus_for(QVGA);

	bus.frames = 2;
	bus.inverted = PSIM_HSYNC;
	bus.hsync_clocks = 50;
	bus.frame_lines = 290;
	bus.vsync_lines = 7;

	g_autoptr(psim_result) result = check_bus(QVGA, &bus, NULL);

	assert_fails(result, "enab.start, vsync.period, vsync.width");
	assert_int_equal(claimed_by(result, "inverted-hsync"), PSIM_ROW_BIT(ENAB_START));
}

TEST(a_narrow_sync_is_named_with_its_width)
{
	struct bus bus = bus_for(QVGA);

	bus.hsync_clocks = 3;
	assert_findings(check_bus(QVGA, &bus, NULL), "narrow-sync", "lasts 3 clocks",
			"at least 5 clocks", "hsync-len");
	assert_contains(
		run_shell(GENERATE " --fault narrow-vsync; panelsim check a.vcd -p " QVGA).out,
		"VSYNC's pulse lasts 20 clocks, and the panel needs at least 1 line.");
}

TEST(a_late_pin_is_named_with_its_delay)
{
	struct bus bus = bus_for(QVGA);

	bus.delays_ps[PSIM_PIN_G0 + 3] = 75000;
	bus.delays_ps[PSIM_PIN_B0] = 40000;
	assert_findings(check_bus(QVGA, &bus, NULL), "late-pin",
			"G3 settles 75 ns later, B0 settles 40 ns later");
	bus.delays_ps[PSIM_PIN_G0 + 3] = 85000;
	bus.delays_ps[PSIM_PIN_B0] = 10000;
	assert_findings(check_bus(QVGA, &bus, NULL), "late-pin", "G3 settles 75 ns sooner than");
	bus.delays_ps[PSIM_PIN_G0 + 3] = 0;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
	bus.delays_ps[PSIM_PIN_HSYNC] = 72000;
	assert_findings(check_bus(QVGA, &bus, NULL), "late-pin",
			"HSYNC alone fails its limit for setup, by 4 ns", "72 ns later");
	PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CONTROLS)
		bus.delays_ps[pin] = 62000;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

static uint32_t with_g2_high(const struct bus *bus G_GNUC_UNUSED,
			     struct bus_position at G_GNUC_UNUSED, uint32_t levels)
{
	return levels | PSIM_BIT(PSIM_PIN_G0 + 2);
}

static uint32_t with_g2_unused(const struct bus *bus G_GNUC_UNUSED,
			       struct bus_position at G_GNUC_UNUSED, uint32_t levels)
{
	return levels & ~PSIM_BIT(PSIM_PIN_G0 + 2);
}

TEST(a_pin_that_is_high_through_blanking_is_stuck_and_an_unused_one_is_not)
{
	struct bus bus = bus_for(QVGA);

	bus.alter = with_g2_high;
	assert_findings(check_bus(QVGA, &bus, NULL), "stuck-pin", "even in blanking", "G2");
	bus.alter = with_g2_unused;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

static uint32_t running_dry(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const int last = 100 + at.line;

	if (at.frame != 1 || at.line < 50 || at.line >= 60 || at.clock - bus->first_clock <= last ||
	    !(levels & PSIM_ENAB))
		return levels;
	return (levels & ~PSIM_DATA) | bus_pixel(last, at.line - bus->first_line, bus->colour_bits);
}

TEST(an_underrun_shows_against_the_frame_before)
{
	struct bus bus = bus_for(QVGA);

	bus.frames = 2;
	bus.alter = running_dry;
	assert_findings(check_bus(QVGA, &bus, NULL), "underrun",
			"10 lines of frame 1, from row 32 on");
}

TEST(wander_and_jitter_are_given_with_size_and_rate)
{
	/* The period swings 3 % either way, once in 20 lines of 64 us. */
	const char *wander =
		run_shell(GENERATE " --fault wandering-clock; panelsim measure a.vcd").out;

	assert_contains(wander,
			"moves by 6.0 % or more, between 155 ns and 165 ns, at about 780 Hz");
	assert_contains(run_shell(GENERATE " --jitter 10ns; panelsim measure a.vcd").out,
			"from cycle to cycle");
	assert_lacks(run_shell(GENERATE " --jitter 2ns; panelsim measure a.vcd").out,
		     "clock-jitter");
}

TEST(a_tolerance_passes_dither_and_rgb565_but_no_greater_fault)
{
	assert_int_equal(run_shell(GENERATE " --fault dither; " EXPECT " -p " QVGA).status, 1);
	assert_int_equal(run_shell(EXPECT " -p " QVGA " --picture-tolerance 1").status, 0);
	assert_int_equal(
		run_shell(EXPECT " -p " QVGA " --picture-tolerance 1 --map R0=none,R1=none").status,
		0);
	assert_int_equal(
		run_shell(GENERATE " --fault rgb565; " EXPECT " -p " QVGA " --picture-tolerance 1")
			.status,
		0);
	assert_int_equal(run_shell(GENERATE " --fault stuck-low=G1; " EXPECT " -p " QVGA
					    " --picture-tolerance 1")
				 .status,
			 1);
	assert_int_equal(run_shell(EXPECT " -p " QVGA " --picture-tolerance 2").status, 0);
}

TEST(with_enab_low_data_off_the_fixed_start_are_named)
{
	const char *late =
		run_shell(
			GENERATE
			" --enab low --hback-porch 43 --hfront-porch 7; panelsim check a.vcd -p " QVGA)
			.out;

	assert_contains(late, "from clock 68, but the data start at clock 73 and end at clock 393");
	assert_contains(late, "5 pixels too far right");
	assert_lacks(run_shell(GENERATE " --enab low; panelsim check a.vcd -p " QVGA).out,
		     "ENAB stays low");
}

TEST(a_configuration_that_suits_the_panel_clears_the_panel)
{
	const char *out = run_shell("panelsim timing -p " QVGA
				    " --as devicetree >q.dts; panelsim generate -p " VGA
				    " -o v.vcd; panelsim check v.vcd -p " QVGA " --timing q.dts")
				  .out;

	assert_lacks(out, "wrong-panel");
	assert_contains(out, "differs-from-config");
	assert_lacks(out, "Failures");
}

TEST(a_remedys_command_runs_as_printed_with_a_panel_file)
{
	const struct run run = run_shell(
		"mkdir 'my panels' && sed 's/^name = .*/name = MINE/' '%s' >'my panels/q.panel' && panelsim generate -p " VGA
		" -o v.vcd && "
		"panelsim check v.vcd -p 'my panels/q.panel' | grep -o '\"panelsim [^\"]*\"' | tr -d '\"' | sh",
		source_path("panels/TCG057QVLBA-G20.panel"));

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "hactive = <320>");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_finding_claims_only_the_rows_that_its_remedy_would_mend),
		cmocka_unit_test(a_narrow_sync_is_named_with_its_width),
		cmocka_unit_test(a_late_pin_is_named_with_its_delay),
		cmocka_unit_test(
			a_pin_that_is_high_through_blanking_is_stuck_and_an_unused_one_is_not),
		cmocka_unit_test(an_underrun_shows_against_the_frame_before),
		cmocka_unit_test(wander_and_jitter_are_given_with_size_and_rate),
		cmocka_unit_test(a_tolerance_passes_dither_and_rgb565_but_no_greater_fault),
		cmocka_unit_test(with_enab_low_data_off_the_fixed_start_are_named),
		cmocka_unit_test(a_configuration_that_suits_the_panel_clears_the_panel),
		cmocka_unit_test(a_remedys_command_runs_as_printed_with_a_panel_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
