/* Findings from the signal alone: each is raised, and narrowly missed. */
#include "support/findings.h"

#define CONTROLS (PSIM_CK | PSIM_HSYNC | PSIM_VSYNC | PSIM_ENAB)
#define EIGHT_PROBES (CONTROLS | 0x203020)
#define EDGE(edges, index) g_array_index(edges, struct psim_edge, index)

/* Of a QVGA bus: the first edge from that clock on. Two lines and two clocks lead in. */
static unsigned int index_at(const GArray *edges, int line, int clock)
{
	unsigned int index = 0;

	while (EDGE(edges, index).tick < ((line + 2) * 400 + clock + 2) * INT64_C(160000))
		index++;
	return index;
}

static struct psim_result *check_lines(const struct bus *bus, int first, int last)
{
	g_autoptr(GArray) edges = bus_edges(bus);

	g_array_set_size(edges, index_at(edges, last, 200));
	g_array_remove_range(edges, 0, index_at(edges, first, 200));
	return check_edges(QVGA, edges, 0, EVERY_PIN, NULL);
}

/* Takes @edges. */
static struct psim_result *check_exact(GArray *edges, uint32_t probed)
{
	struct psim_result *result = check_edges(QVGA, edges, 0, probed, NULL);

	g_array_unref(edges);
	return result;
}

static struct bus delayed(const char *panel, uint32_t pins, double delay_ps)
{
	struct bus bus = bus_for(panel);

	for (; pins; pins &= pins - 1)
		bus.delays_ps[psim_pins_first(pins)] = delay_ps;
	return bus;
}

static struct bus inverted(const char *panel, uint32_t pins)
{
	struct bus bus = bus_for(panel);

	bus.inverted = pins;
	return bus;
}

TEST(a_good_capture_has_no_findings_however_it_is_taken)
{
	struct bus bus = bus_for(QVGA);

	assert_findings(check_sampled(QVGA, &bus, 100e6, EIGHT_PROBES, NULL), "");
	assert_findings(check_sampled(QVGA, &bus, 24e6, PSIM_HSYNC | PSIM_VSYNC, NULL), "");
	assert_findings(check_lines(&bus, 1, 5), "");
	assert_findings(check_lines(&bus, 100, 263), "");
	bus.enab_low = TRUE;
	bus.frames = 3;
	assert_findings(check_lines(&bus, 100, 700), "");
}

TEST(wrong_clock_edge_gives_the_margins_of_the_other_edge)
{
	struct bus bus = delayed(QVGA, EVERY_PIN & ~PSIM_CK, 3000);

	bus.inverted = PSIM_CK;
	assert_findings(check_bus(QVGA, &bus, NULL), "wrong-clock-edge",
			"77 ns of setup and 83 ns of hold: margins of 65 ns and 71 ns",
			"pixelclk-active = <1>");
	assert_findings(check_sampled(QVGA, &bus, 100e6, EIGHT_PROBES, NULL), "wrong-clock-edge");
	assert_findings(check_bus(QVGA, &bus, "latch-edge=rising"), "");
}

TEST(one_late_pin_or_a_hold_that_is_met_is_no_wrong_edge)
{
	const struct bus late = delayed(QVGA, PSIM_BIT(PSIM_PIN_G0 + 3), 76000);
	const struct bus held = delayed(QVGA, EVERY_PIN & ~PSIM_CK, 92000);

	assert_findings(check_bus(QVGA, &late, NULL), "late-pin");
	assert_findings(check_bus(QVGA, &held, NULL), "");
}

TEST(each_inverted_signal_is_named_with_its_property)
{
	static const char *const panels[] = { QVGA, HALF_VGA };

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
		struct bus bus = inverted(panels[i], PSIM_HSYNC);

		assert_findings(check_bus(panels[i], &bus, NULL), "inverted-hsync",
				"hsync-active = <0>");
		bus.inverted = PSIM_VSYNC;
		assert_findings(check_bus(panels[i], &bus, NULL), "inverted-vsync",
				"vsync-active = <0>");
		bus.inverted = PSIM_ENAB;
		assert_findings(check_bus(panels[i], &bus, NULL), "inverted-enab",
				"de-active = <1>");
	}
}

TEST(inversions_show_in_part_of_a_frame_and_with_no_clock)
{
	const struct bus enab = inverted(QVGA, PSIM_ENAB);
	const struct bus syncs = inverted(QVGA, PSIM_HSYNC | PSIM_VSYNC);

	assert_findings(check_lines(&enab, 100, 110), "inverted-enab");
	assert_findings(check_sampled(QVGA, &syncs, 12e6, PSIM_HSYNC | PSIM_VSYNC, NULL),
			"inverted-vsync, inverted-hsync");
}

TEST(a_pulse_of_the_wrong_width_is_not_an_inverted_one)
{
	struct bus bus = bus_for(QVGA);

	bus.hsync_clocks = 190;
	bus.vsync_lines = 12;
	bus.width = 150;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

static uint32_t swap_syncs(const struct bus *bus G_GNUC_UNUSED,
			   struct bus_position at G_GNUC_UNUSED, uint32_t levels)
{
	return !(levels & PSIM_HSYNC) == !(levels & PSIM_VSYNC)
		       ? levels
		       : levels ^ (PSIM_HSYNC | PSIM_VSYNC);
}

static uint32_t lose_hsync(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			   uint32_t levels)
{
	return at.frame >= 0 ? levels | PSIM_HSYNC : levels & ~PSIM_HSYNC;
}

TEST(swapped_syncs_show_in_a_few_lines_but_not_when_hsync_is_dead)
{
	struct bus bus = bus_for(QVGA);

	bus.alter = swap_syncs;
	assert_findings(check_bus(QVGA, &bus, NULL), "swapped-syncs", "Swap the HSYNC and VSYNC");
	assert_findings(check_lines(&bus, 100, 110), "swapped-syncs");
	bus.alter = lose_hsync;
	bus.frames = 4;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

static uint32_t hold_enab(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	return at.line >= 18 && at.line < 258 && at.clock >= *(const int *)bus->data
		       ? levels | PSIM_ENAB
		       : levels;
}

TEST(enab_is_stuck_only_if_it_stays_high_for_a_whole_line)
{
	struct bus bus = inverted(QVGA, PSIM_ENAB);
	int from_clock = 0;

	bus.enab_low = TRUE;
	assert_findings(check_bus(QVGA, &bus, NULL), "enab-stuck-high", "tie it low");
	bus = bus_for(QVGA);
	bus.alter = hold_enab;
	bus.data = &from_clock;
	assert_findings(check_bus(QVGA, &bus, NULL), "enab-stuck-high", "240 lines");
	from_clock = 40;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

/* A pulse of 10 ns in the low phase of each of @count clocks of line 100. */
static GArray *with_runts(int count)
{
	const struct bus bus = bus_for(QVGA);
	GArray *edges = bus_edges(&bus);

	for (int i = 0; i < count; i++) {
		const unsigned int next = index_at(edges, 100, 201 + 9 * i);
		const struct psim_edge low = EDGE(edges, next - 1);
		const struct psim_edge runt[] = { { low.tick + 30000, low.levels | PSIM_CK, 0 },
						  { low.tick + 40000, low.levels, 0 } };

		g_array_insert_vals(edges, next, runt, 2);
	}
	return edges;
}

TEST(runt_and_missing_pulses_are_glitches_and_not_stretched_lines)
{
	struct bus bus = bus_for(QVGA);
	GArray *dropped = bus_edges(&bus);

	EDGE(dropped, index_at(dropped, 100, 200)).levels &= ~PSIM_CK;
	assert_findings(check_exact(dropped, EVERY_PIN), "clock-glitch", "240 ns", "line 100",
			"missing");
	assert_findings(check_exact(with_runts(1), EVERY_PIN), "clock-glitch", "10 ns", "line 100",
			"no gate");
	assert_findings(check_exact(with_runts(5), EVERY_PIN), "clock-glitch");
	bus.high_ps = 40000;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

TEST(a_wrong_panel_is_told_from_a_wrong_clock)
{
	struct bus bus = bus_for(QVGA);

	assert_findings(check_bus(VGA, &bus, NULL), "wrong-panel", "320x240 pixels",
			"It fits STCG057QVLAB-G00, TCG057QVLBA-G20.");
	assert_findings(check_sampled(HALF_VGA, &bus, 12e6, PSIM_HSYNC | PSIM_VSYNC, NULL),
			"wrong-panel", "TCG057QVLBA-G20");
	bus.period_ps /= 2;
	bus.high_ps /= 2;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

TEST(a_back_porch_that_includes_the_sync_is_late_by_just_its_width)
{
	struct bus bus = bus_for(QVGA);

	bus.first_clock = 68 + 30;
	bus.line_clocks = 430;
	assert_findings(check_bus(QVGA, &bus, NULL), "porch-includes-sync",
			"Set hback-porch to 38");
	bus.inverted = PSIM_VSYNC;
	assert_findings(check_bus(QVGA, &bus, NULL), "inverted-vsync, porch-includes-sync");
	bus.inverted = 0;
	bus.first_clock++;
	bus.line_clocks++;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
	bus = bus_for(HALF_VGA);
	bus.first_line = 34 + 2;
	assert_findings(check_bus(HALF_VGA, &bus, NULL), "porch-includes-sync",
			"Set vback-porch to 32");
	bus.first_line = 35;
	assert_findings(check_bus(HALF_VGA, &bus, NULL), "");
}

TEST(with_enab_low_such_a_porch_passes_every_row_but_leaves_a_margin)
{
	struct bus bus = bus_for(QVGA);

	bus.enab_low = TRUE;
	bus.first_clock = 68 + 30;
	bus.line_clocks = 430;
	bus.first_line = 18 + 3;

	struct psim_result *result = check_bus(QVGA, &bus, NULL);

	assert_fails(result, "");
	assert_int_equal(result->verdict, PSIM_INCONCLUSIVE);
	assert_findings(result, "porch-includes-sync, porch-includes-sync",
			"Take 30 off hback-porch", "Take 3 off vback-porch");
	bus.first_clock++;
	bus.first_line--;
	assert_findings(check_bus(QVGA, &bus, NULL), "picture-offset", "31 pixels too far right");
	/* A picture with a black frame around it. */
	bus.first_clock--;
	bus.width -= 60;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
}

/* Every @nth shown line waits for @clocks in its front porch, with the clock running or not. */
static GArray *with_waits(int nth, int clocks, gboolean running)
{
	const struct bus bus = bus_for(QVGA);
	g_autoptr(GArray) edges = bus_edges(&bus);
	GArray *slow = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	int64_t late_ps = 0;

	for (unsigned int i = 0, line = 0; i < edges->len; i++) {
		struct psim_edge edge = EDGE(edges, i);
		const gboolean waits = i &&
				       (EDGE(edges, i - 1).levels & ~edge.levels & PSIM_ENAB) &&
				       ++line % (unsigned int)nth == 0;

		for (int half = 0; waits && half < 2 * clocks; half++, late_ps += 80000) {
			const struct psim_edge idle = { edge.tick + late_ps,
							edge.levels ^ (half % 2 ? PSIM_CK : 0), 0 };

			if (running || !half)
				g_array_append_val(slow, idle);
		}
		edge.tick += late_ps;
		g_array_append_val(slow, edge);
	}
	return slow;
}

TEST(lines_that_stretch_are_unstable_within_the_limits_and_beyond)
{
	struct psim_result *within = check_exact(with_waits(50, 20, TRUE), EVERY_PIN);
	struct psim_result *beyond = check_exact(with_waits(50, 90, TRUE), EVERY_PIN);

	assert_int_equal(within->verdict, PSIM_PASS);
	assert_findings(within, "unstable-line", "400 clocks stretch to as many as 420", "DMA");
	assert_int_equal(g_array_index(beyond->findings, struct psim_finding, 0).rows,
			 PSIM_ROW_BIT(HSYNC_PERIOD));
	assert_findings(beyond, "unstable-line", "490");
	assert_findings(check_exact(with_waits(1, 20, TRUE), EVERY_PIN), "unstable-line",
			"400 clocks stretch to as many as 420");
	assert_findings(check_exact(with_waits(50, 20, FALSE), PSIM_HSYNC | PSIM_VSYNC),
			"unstable-line", "64 us, but stretch to 67.2 us");
}

static uint32_t skip_hsync(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			   uint32_t levels)
{
	return at.line == 10 ? levels | PSIM_HSYNC : levels;
}

TEST(a_steadily_long_line_or_a_lost_hsync_is_not_unstable)
{
	struct bus bus = bus_for(QVGA);

	bus.line_clocks = 460;
	assert_findings(check_bus(QVGA, &bus, NULL), "");
	bus.line_clocks = 400;
	bus.alter = skip_hsync;
	assert_findings(check_bus(QVGA, &bus, NULL), "signal-stops", "HSYNC pauses");
}

TEST(undersampled_names_a_rate_only_if_rows_are_left_open)
{
	struct bus bus = bus_for(QVGA);

	bus.period_ps = 158731;
	assert_findings(check_sampled(QVGA, &bus, 12e6, EIGHT_PROBES, NULL), "undersampled",
			"aliased", "25 MS/s");
	assert_findings(check_sampled(QVGA, &bus, 24e6, EIGHT_PROBES, NULL), "undersampled",
			"41.7 ns");
	assert_findings(check_sampled(QVGA, &bus, 100e6, EIGHT_PROBES, NULL), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_good_capture_has_no_findings_however_it_is_taken),
		cmocka_unit_test(wrong_clock_edge_gives_the_margins_of_the_other_edge),
		cmocka_unit_test(one_late_pin_or_a_hold_that_is_met_is_no_wrong_edge),
		cmocka_unit_test(each_inverted_signal_is_named_with_its_property),
		cmocka_unit_test(inversions_show_in_part_of_a_frame_and_with_no_clock),
		cmocka_unit_test(a_pulse_of_the_wrong_width_is_not_an_inverted_one),
		cmocka_unit_test(swapped_syncs_show_in_a_few_lines_but_not_when_hsync_is_dead),
		cmocka_unit_test(enab_is_stuck_only_if_it_stays_high_for_a_whole_line),
		cmocka_unit_test(runt_and_missing_pulses_are_glitches_and_not_stretched_lines),
		cmocka_unit_test(a_wrong_panel_is_told_from_a_wrong_clock),
		cmocka_unit_test(a_back_porch_that_includes_the_sync_is_late_by_just_its_width),
		cmocka_unit_test(with_enab_low_such_a_porch_passes_every_row_but_leaves_a_margin),
		cmocka_unit_test(lines_that_stretch_are_unstable_within_the_limits_and_beyond),
		cmocka_unit_test(a_steadily_long_line_or_a_lost_hsync_is_not_unstable),
		cmocka_unit_test(undersampled_names_a_rate_only_if_rows_are_left_open),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
