/* Buses that die, stop, change or glitch. Lines of the QVGA bus take 64 us, and frames 16.768 ms.
 */
#include "support/findings.h"
#include "support/rig.h"

#define EIGHT_PROBES (PSIM_CK | CONTROL_PINS | 0xf)

static struct bus qvga(int frames)
{
	struct bus bus = bus_for(QVGA);

	bus.frames = frames;
	return bus;
}

/* At 100 MS/s, or as a simulation. */
static struct psim_result *check_owned(GArray *owned, gboolean sampled, uint32_t probed)
{
	g_autoptr(GArray) edges = owned;
	g_autoptr(GArray) samples = bus_sample(edges, 100e6, 0.3);

	return check_edges(QVGA, sampled ? samples : edges, sampled ? 100e6 : 0, probed, NULL);
}

/* @pins are still from line @from to line @to of three frames; -1 is for good. */
static struct psim_result *check_frozen(uint32_t pins, int from, int to, gboolean sampled)
{
	const struct bus bus = qvga(3);
	GArray *edges = bus_edges(&bus);

	edges_freeze(edges, from < 0 ? 1 : bus_time_ps(&bus, from, 50) + 1,
		     to < 0 ? INT64_MAX : bus_time_ps(&bus, to, 50) + 1, pins);
	return check_owned(edges, sampled, EIGHT_PROBES);
}

TEST(a_dead_pin_fails_its_row_and_only_a_bench_is_told_of_its_probe)
{
	static const struct {
		uint32_t pin;
		const char *row;
		const char *evidence;
	} cases[] = { { PSIM_CK, "hsync.period", "CK stays" },
		      { PSIM_HSYNC, "hsync.period", "HSYNC stays high" },
		      { PSIM_VSYNC, "vsync.period", "VSYNC stays high" } };

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		struct psim_result *bench = check_frozen(cases[i].pin, -1, -1, TRUE);
		struct psim_result *simulated = check_frozen(cases[i].pin, -1, -1, FALSE);

		assert_fails(bench, cases[i].row);
		assert_fails(simulated, cases[i].row);
		assert_lacks(g_array_index(simulated->findings, struct psim_finding, 0).remedy,
			     "probe");
		assert_findings(bench, "dead-pin", cases[i].evidence, "probe", "multiplexing");
		assert_findings(simulated, "dead-pin", cases[i].evidence);
	}
}

TEST(a_pin_that_stops_after_a_good_frame_fails_and_is_timed)
{
	struct psim_result *vsync = check_frozen(PSIM_VSYNC, 270, -1, TRUE);
	struct psim_result *syncs = check_frozen(PSIM_SYNCS, 300, -1, TRUE);
	struct psim_result *clock = check_frozen(PSIM_CK, 300, -1, TRUE);

	assert_fails(vsync, "vsync.period");
	assert_fails(syncs, "hsync.period");
	assert_fails(clock, "hsync.period");
	/* Two lines and two clocks come before the first frame. */
	assert_findings(vsync, "signal-stops", "VSYNC stops at 17.088");
	assert_findings(syncs, "signal-stops", "HSYNC, VSYNC stop at 19.333");
	assert_findings(clock, "signal-stops", "CK stops at 19.336");
}

TEST(a_bus_that_is_switched_off_is_at_best_inconclusive)
{
	struct psim_result *result = check_frozen(PSIM_LOGIC, 400, -1, TRUE);

	assert_fails(result, "");
	assert_int_equal(result->verdict, PSIM_INCONCLUSIVE);
	assert_findings(result, "signal-stops", "The whole bus stops at 25.736", "--to 25.736");
}

TEST(a_pause_is_told_from_a_stop)
{
	assert_findings(check_frozen(PSIM_CK, 300, 303, TRUE), "signal-stops", "CK pauses for 192");
	assert_findings(check_frozen(PSIM_LOGIC, 300, 310, TRUE), "signal-stops",
			"The whole bus pauses for 640");
}

/* Spikes of 20 ns on ten lines, @offset_ps after CK's rise. It falls at 80 ns. */
static struct psim_result *check_spikes(uint32_t pin, int64_t offset_ps, uint32_t probed)
{
	const struct bus bus = qvga(1);
	GArray *edges = bus_edges(&bus);

	for (int line = 100; line < 110; line++)
		edges_spike(edges, bus_time_ps(&bus, line, 50) + offset_ps,
			    bus_time_ps(&bus, line, 50) + offset_ps + 20000, pin);
	return check_owned(edges, FALSE, probed);
}

TEST(spikes_are_counted_and_said_to_be_latched_or_not)
{
	static const uint32_t pins[] = { PSIM_HSYNC, PSIM_VSYNC, PSIM_ENAB, PSIM_BIT(2) };

	for (size_t i = 0; i < G_N_ELEMENTS(pins); i++) {
		struct psim_result *missed = check_spikes(pins[i], 120000, EIGHT_PROBES);

		assert_fails(missed, "");
		assert_findings(missed, "signal-glitch", "10 spikes, 20 ns wide", "6.536440 ms",
				"latched none");
		assert_findings(check_spikes(pins[i], 70000, EIGHT_PROBES), "signal-glitch",
				"10 spikes", "latched 10");
	}
}

TEST(with_no_ck_counts_across_a_spike_are_open)
{
	struct psim_result *result = check_spikes(PSIM_HSYNC, 120000, CONTROL_PINS);

	assert_fails(result, "");
	assert_verdict(result, "vsync.period", "inconclusive");
	assert_findings(result, "signal-glitch", "nothing shows whether");
}

TEST(a_change_of_mode_gives_a_window_that_passes_as_printed)
{
	const struct run whole = run_shell(
		"panelsim generate -p " QVGA
		" --fault mode-change -o m.sr --samplerate 100M 2>/dev/null; panelsim check m.sr -p " QVGA
		" --json m.json --html m.html");
	const struct run part = run_shell("panelsim check m.sr -p " QVGA
					  " $(grep -o -m1 -e '--from [0-9.]*ms' m.json)");
	const struct run measured = run_shell("panelsim measure m.sr --json -");

	assert_int_equal(whole.status, 1);
	assert_contains(file_contents(scratch_path("m.json"), NULL),
			"5.04 MHz clock, 500 clocks a line");
	assert_contains(file_contents(scratch_path("m.html"), NULL),
			"The modes of the bus over time");
	assert_int_equal(part.status, 0);
	assert_lacks(part.out, "Findings");
	/* The figures are those of one mode, and no mean of the two. */
	assert_contains(measured.out, "\"clocks_per_line\" : 500");
	assert_contains(measured.out, "mode-change");
}

TEST(measure_withholds_what_an_aliased_clock_would_give)
{
	const struct run run = run_shell(
		"panelsim generate -p " QVGA
		" --clock 18MHz --samplerate 24M -o a.sr 2>/dev/null; panelsim measure a.sr --json -");

	assert_contains(run.out, "\"clock_hz\" : null");
	assert_contains(run.out, "\"lines_per_frame\" : 262");
	assert_contains(run.out, "may be aliased");
}

TEST(a_slow_clock_is_taken_as_seen_whatever_the_panel_would_take)
{
	struct bus bus = bus_for("TCG057VG1");

	bus.period_ps = 100000;
	bus.high_ps = 50000;

	g_autoptr(psim_result) result = check_sampled("TCG057VG1", &bus, 50e6, EIGHT_PROBES, NULL);

	assert_int_equal(result->activity->aliasing, PSIM_NOT_ALIASED);
	assert_near(result->rows[PSIM_ROW_CLOCK_FREQUENCY].max, 10, 0.01);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_dead_pin_fails_its_row_and_only_a_bench_is_told_of_its_probe),
		cmocka_unit_test(a_pin_that_stops_after_a_good_frame_fails_and_is_timed),
		cmocka_unit_test(a_bus_that_is_switched_off_is_at_best_inconclusive),
		cmocka_unit_test(a_pause_is_told_from_a_stop),
		cmocka_unit_test(spikes_are_counted_and_said_to_be_latched_or_not),
		cmocka_unit_test(with_no_ck_counts_across_a_spike_are_open),
		cmocka_unit_test(a_change_of_mode_gives_a_window_that_passes_as_printed),
		cmocka_unit_test(measure_withholds_what_an_aliased_clock_would_give),
		cmocka_unit_test(a_slow_clock_is_taken_as_seen_whatever_the_panel_would_take),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
